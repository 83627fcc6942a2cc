using System.Runtime.Versioning;
using System.Security.Cryptography;
using System.Text;
using Remember.Core.Files;

namespace RememberModule.Values;

/// <summary>The key of protected facts: that of REMEMBER_KEY, or else the user's own, kept apart from every store.</summary>
internal static class UserKey
{
    private const int Size = 32;
    private const string Variable = "REMEMBER_KEY";

    /// <summary>Whether the key comes from this machine's key file.</summary>
    public static bool IsFromFile => Environment.GetEnvironmentVariable(Variable) is null;

    private static string? Given => Environment.GetEnvironmentVariable(Variable) is var text && text != ""
        ? text
        : throw new CryptographicException(
            $"$env:{Variable} is set but empty, as when a CI secret is missing. Set it to the key, or remove the variable.");

    /// <summary>On Windows the variable comes first, as XDG_CONFIG_HOME does elsewhere, so a test can move the file.</summary>
    private static string FilePath
    {
        get
        {
            string folder = (OperatingSystem.IsWindows() ? Environment.GetEnvironmentVariable("APPDATA") : null)
                ?? Environment.GetFolderPath(
                    Environment.SpecialFolder.ApplicationData, Environment.SpecialFolderOption.DoNotVerify);
            return folder.Length > 0
                ? Path.Join(folder, "RememberModule.key")
                : throw new CryptographicException($"this user has no folder for a key file. Set $env:{Variable}.");
        }
    }

    /// <exception cref="CryptographicException">There is no key, for the reason in the message.</exception>
    public static byte[] Read()
    {
        if (Given is { } text)
        {
            return Parse(text, $"$env:{Variable}", isWrapped: false);
        }

        string path = FilePath;
        try
        {
            byte[] key = Parse(File.ReadAllText(path), path, isWrapped: true);
            const UnixFileMode ByOthers = UnixFileMode.GroupRead | UnixFileMode.OtherRead;
            return OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & ByOthers) == 0
                ? key
                : throw new CryptographicException($"other users can read the key file {path}. Run chmod 600 on it.");
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw new CryptographicException(
                $"$env:{Variable} is not set, and the key file {path} is missing or cannot be read. "
                + "Run as the user who stored the value, or set the variable to its key.",
                error);
        }
    }

    /// <inheritdoc cref="Read"/>
    public static byte[] ReadOrMake()
    {
        if (Given is null && !File.Exists(FilePath))
        {
            using var replacement = new Replacement(Tx.Caller, FilePath, TimeSpan.FromSeconds(30));

            // Another process may have made it while this one waited for the lock.
            if (!File.Exists(FilePath))
            {
                byte[] key = RandomNumberGenerator.GetBytes(Size);
                replacement.Write(Encoding.ASCII.GetBytes(Convert.ToBase64String(OperatingSystem.IsWindows() ? Wrap(key) : key)));
                replacement.Swap();
            }
        }

        return Read();
    }

    private static byte[] Parse(string text, string source, bool isWrapped)
    {
        try
        {
            byte[] bytes = Convert.FromBase64String(text);
            byte[] key = isWrapped && OperatingSystem.IsWindows() ? Unwrap(bytes) : bytes;
            return key.Length == Size ? key : throw new FormatException();
        }
        catch (Exception error) when (error is FormatException or CryptographicException)
        {
            throw new CryptographicException($"{source} does not hold a key for this user. A key is {Size} bytes in Base64.");
        }
    }

    // In methods of their own, so that other systems never load the assembly.
    [SupportedOSPlatform("windows")]
    private static byte[] Wrap(byte[] key) => ProtectedData.Protect(key, null, DataProtectionScope.CurrentUser);

    [SupportedOSPlatform("windows")]
    private static byte[] Unwrap(byte[] wrapped) => ProtectedData.Unprotect(wrapped, null, DataProtectionScope.CurrentUser);
}
