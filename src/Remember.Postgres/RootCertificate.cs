using Npgsql;

namespace Remember.Postgres;

/// <summary>With sslmode=require, libpq checks the server's certificate if a root certificate exists. Npgsql does not.</summary>
internal static class RootCertificate
{
    public static void Apply(NpgsqlConnectionStringBuilder settings, Func<string, string?> environment)
    {
        if (settings.RootCertificate == "system" && settings.SslMode != SslMode.Disable)
        {
            throw PostgresErrors.SystemRootCertificate();
        }

        string? path = settings.RootCertificate is { Length: > 0 } named ? named : DefaultPath(environment);
        if (settings.SslMode == SslMode.Require && Path.Exists(path))
        {
            (settings.SslMode, settings.RootCertificate) = (SslMode.VerifyCA, Path.GetFullPath(path));
        }
    }

    /// <summary>The file that was named but not found by <see cref="Apply"/>, so that the server goes unchecked.</summary>
    public static string? Missing(NpgsqlConnectionStringBuilder settings) =>
        settings is { SslMode: SslMode.Require, RootCertificate: { Length: > 0 } path } ? Path.GetFullPath(path) : null;

    private static string? DefaultPath(Func<string, string?> environment)
    {
        var (variable, folder) = OperatingSystem.IsWindows() ? ("APPDATA", "postgresql") : ("HOME", ".postgresql");
        string home = environment(variable) ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        return home is "" ? null : Path.Join(home, folder, "root.crt");
    }
}
