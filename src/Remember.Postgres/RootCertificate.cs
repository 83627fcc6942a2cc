using Npgsql;

namespace Remember.Postgres;

/// <summary>Checks the server's certificate wherever libpq does. With sslmode=require, Npgsql alone never would.</summary>
internal static class RootCertificate
{
    public static void Apply(NpgsqlConnectionStringBuilder settings, Func<string, string?> environment)
    {
        string? named = settings.RootCertificate is "" ? null : settings.RootCertificate;
        if (named == "system" && settings.SslMode != SslMode.Disable)
        {
            throw PostgresErrors.SystemRootCertificate();
        }

        if (settings.SslMode is not (SslMode.Require or SslMode.VerifyCA or SslMode.VerifyFull))
        {
            return;
        }

        if ((named ?? DefaultPath(environment)) is { } path && File.Exists(path))
        {
            settings.RootCertificate = Path.GetFullPath(path);
            settings.SslMode = settings.SslMode == SslMode.Require ? SslMode.VerifyCA : settings.SslMode;
        }
        else if (named is not null)
        {
            throw PostgresErrors.MissingRootCertificate(Path.GetFullPath(named));
        }
        else if (settings.SslMode == SslMode.VerifyCA)
        {
            // The system's authorities sign for anyone, so only the name in the certificate proves anything.
            settings.SslMode = SslMode.VerifyFull;
        }
    }

    private static string? DefaultPath(Func<string, string?> environment)
    {
        var (variable, folder) = OperatingSystem.IsWindows() ? ("APPDATA", "postgresql") : ("HOME", ".postgresql");
        string home = environment(variable) ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        return home is "" ? null : Path.Join(home, folder, "root.crt");
    }
}
