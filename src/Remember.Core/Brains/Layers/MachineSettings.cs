using Remember.Core.Files;
using Remember.Core.Stores;

namespace Remember.Core.Brains;

/// <summary>The file of a store's settings for every user of a machine.</summary>
/// <param name="name">The store's name, in lower case. The file's may be in any case, and end in .yaml or .yml.</param>
/// <param name="needsOwner">Whether the file must be an administrator's, so that no user can plant one for the others.</param>
internal sealed class MachineSettings(string folder, string name, bool needsOwner, Func<string, Brain> open)
{
    private Store? _file;

    public string Path { get; private set; } = System.IO.Path.Join(folder, $"{name}.yaml");

    public Fact? Read(Transaction tx)
    {
        var anyCase = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        string[] found = !Directory.Exists(folder) ? [] : [.. ((string[])["yaml", "yml"])
            .SelectMany(end => Directory.GetFiles(folder, $"{name}.{end}", anyCase).OrderDescending(StringComparer.Ordinal))];
        Path = found.FirstOrDefault() ?? Path;
        if (found.Length > 1)
        {
            throw Errors.InvalidFile(Path, $"there is also {string.Join(" and ", found[1..])}. Keep only one of them.");
        }

        if (needsOwner && File.Exists(Path) && !PrivateFiles.IsOfAdministrator(Path))
        {
            throw Errors.InvalidFile(Path, "its owner is not an administrator. Check it and change its owner, or remove it.");
        }

        var file = _file = _file?.Brain.Location == Path ? _file : new Store(open(Path));
        return file.Recall(tx, Que.Root);
    }
}
