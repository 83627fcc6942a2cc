using System.Text;

namespace Remember.Core.Files;

/// <summary>
/// A small file that says something about its maker, who keeps it locked. The operating system drops the lock when the
/// process dies, so others can tell. A process id could not tell them: it means something else in each container.
/// </summary>
internal sealed class LockedMarkerFile : IDisposable
{
    private readonly FileStream _file;

    /// <param name="path">Where no file is yet.</param>
    /// <param name="model">The file whose permissions it gets.</param>
    public LockedMarkerFile(string path, string model)
    {
        _file = CreateShared(path, model);
        using var made = new Tentative(Remove);
        Unix.Lock(_file.SafeFileHandle, shared: true);
        made.Keep(this);
    }

    /// <summary>Makes an empty file, unless something has that name. Only a file that it makes is given to others.</summary>
    public static void Ensure(string path, string model)
    {
        const int UnixExists = 17, WindowsExists = unchecked((int)0x80070050);
        try
        {
            if (!File.Exists(path))
            {
                CreateShared(path, model).Dispose();
            }
        }
        catch (IOException error) when (error.HResult is UnixExists or WindowsExists)
        {
            // Another process has just made it.
        }
    }

    /// <summary>Makes a file that all who may use the model can open and delete, also while it is open.</summary>
    private static FileStream CreateShared(string path, string model)
    {
        var file = PrivateFiles.Create(path, PrivateFiles.AnySharing);

        // If this fails, it stays private, and other users do without it.
        FileFaults.Try(() => PrivateFiles.CopyPermissions(model, file));
        return file;
    }

    /// <summary>Whether a marker is there and its maker has gone. In doubt it says no.</summary>
    public static bool IsAbandoned(string path) => FileFaults.Try(() =>
    {
        using var alone = PrivateFiles.OpenBeside(path, FileAccess.Read, FileShare.None);
        Unix.Lock(alone);
    });

    /// <summary>Its lines, or none if it cannot be read.</summary>
    public static string[] Read(string path)
    {
        string text = "";
        FileFaults.Try(() =>
        {
            using var reader = new StreamReader(new FileStream(PrivateFiles.OpenBeside(path, FileAccess.Read), FileAccess.Read));
            text = reader.ReadToEnd();
        });
        return text.Split('\n')[..^1];
    }

    public void Add(string line) => _file.Write(Encoding.UTF8.GetBytes($"{line}\n"));

    public void Remove()
    {
        PrivateFiles.TryDelete(_file.Name);
        Dispose();
    }

    /// <summary>Leaves it abandoned.</summary>
    public void Dispose() => _file.Dispose();
}
