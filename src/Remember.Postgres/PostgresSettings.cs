using System.Data.Common;
using System.Net;
using System.Text.RegularExpressions;
using Npgsql;

namespace Remember.Postgres;

/// <summary>Turns a brain's options, and PostgreSQL's environment variables, into Npgsql's settings.</summary>
internal static partial class PostgresSettings
{
    private const string Option = "The option ConnectionString";

    /// <summary>Npgsql itself reads only some variables, such as PGPASSWORD, PGPASSFILE and PGSSLCERT.</summary>
    private static readonly (string Variable, string Keyword)[] Variables =
    [
        ("PGHOST", "Host"), ("PGPORT", "Port"), ("PGDATABASE", "Database"), ("PGUSER", "Username"),
        ("PGSSLMODE", "SSL Mode"), ("PGCHANNELBINDING", "Channel Binding"), ("PGCONNECT_TIMEOUT", "Timeout"),
        ("PGAPPNAME", "Application Name"), ("PGGSSENCMODE", "GSS Encryption Mode"),
        ("PGTARGETSESSIONATTRS", "Target Session Attributes"), ("PGSSLROOTCERT", "Root Certificate"),
    ];

    /// <summary>The credential comes first, then the connection string, then the environment, then the defaults.</summary>
    public static (NpgsqlConnectionStringBuilder Settings, Keepalives Keepalives) From(
        BrainOptions options, TimeSpan timeout, Func<string, string?> environment)
    {
        var settings = new NpgsqlConnectionStringBuilder();
        var keepalives = new Keepalives();
        string given = options.Text("ConnectionString") ?? "";
        Read(Option, () => settings = PostgresUri.Is(given) ? PostgresUri.Parse(given, keepalives) : Parse(given, keepalives));
        foreach (var (variable, keyword) in Variables)
        {
            if (!settings.ShouldSerialize(keyword) && environment(variable) is { Length: > 0 } value)
            {
                Read($"The environment variable {variable}", () => PostgresUri.Set(settings, keyword, value));
            }
        }

        RefuseStrayPassword(settings);
        if (options["Credential"] is { } credential)
        {
            var login = credential as NetworkCredential ?? throw PostgresErrors.InvalidCredential();
            (settings.Username, settings.Password) =
                (login.Domain is "" ? login.UserName : $@"{login.Domain}\{login.UserName}", login.Password);
        }

        RootCertificate.Apply(settings, environment);
        Complete(settings, timeout);
        return (settings, keepalives);
    }

    /// <summary>The servers and the database, without the user.</summary>
    public static string Address(NpgsqlConnectionStringBuilder settings)
    {
        var hosts = settings.Host!.Split(',', StringSplitOptions.TrimEntries)
            .Select(host => EndsInPort().IsMatch(host) ? host : $"{host}:{settings.Port}");
        return $"postgresql://{string.Join(',', hosts)}/{settings.Database ?? settings.Username ?? Environment.UserName}";
    }

    private static NpgsqlConnectionStringBuilder Parse(string given, Keepalives keepalives)
    {
        var settings = new NpgsqlConnectionStringBuilder();
        var pairs = new DbConnectionStringBuilder { ConnectionString = given };
        foreach (string name in pairs.Keys)
        {
            if (!keepalives.TrySet(name, (string)pairs[name]))
            {
                settings[name] = pairs[name];
            }
        }

        return settings;
    }

    private static void Complete(NpgsqlConnectionStringBuilder settings, TimeSpan timeout)
    {
        if (string.IsNullOrWhiteSpace(settings.Host))
        {
            throw PostgresErrors.NoServer();
        }

        int hosts = settings.Host.Split(',').Length;
        int seconds = (int)Math.Min(timeout.TotalSeconds, TimeSpan.FromDays(7).TotalSeconds);

        // Npgsql would also set these on a Unix socket, which refuses them.
        bool hasSocketFile = settings.Host.Split(',', StringSplitOptions.TrimEntries)
            .Any(host => Path.IsPathRooted(host) || host.StartsWith('@'));
        (string, object)[] probes =
            hasSocketFile ? [] : [("TCP Keepalive", true), ("TCP Keepalive Time", 15), ("TCP Keepalive Interval", 5)];
        (string Keyword, object Value)[] defaults =
        [
            ("Application Name", "RememberModule"),
            ("Timeout", Math.Clamp(seconds / hosts, 1, 15)),
            ("Command Timeout", seconds + 5),
            .. probes,
            ("Max Auto Prepare", 40),

            // Trying it prints a complaint wherever Kerberos is not installed.
            ("GSS Encryption Mode", GssEncryptionMode.Disable),
        ];
        foreach (var (keyword, value) in defaults.Where(pair => !settings.ShouldSerialize(pair.Keyword)))
        {
            settings[keyword] = value;
        }

        // Npgsql refuses a preference where there is no choice.
        settings.TargetSessionAttributes = hosts == 1 ? null : settings.TargetSessionAttributes ?? "primary";
        settings.NoResetOnClose = true;
        settings.Enlist = settings.Multiplexing = settings.PersistSecurityInfo = false;
        settings.ClientEncoding = settings.Encoding = "UTF8";

        // The one statement that looks for a pooler must not leave itself prepared there.
        settings.AutoPrepareMinUsages =
            settings.ShouldSerialize("Auto Prepare Min Usages") ? Math.Max(settings.AutoPrepareMinUsages, 2) : 2;

        // A commit that is cancelled while it waits for a standby reports success. One that is too slow must count as lost.
        settings.CancellationTimeout = -1;
    }

    /// <summary>A missing semicolon leaves the password in a value that messages show, the server's too.</summary>
    private static void RefuseStrayPassword(NpgsqlConnectionStringBuilder settings)
    {
        if (settings.Any(pair => pair.Key is not ("Password" or "SSL Password") && StrayPassword().IsMatch($"{pair.Value}")))
        {
            throw PostgresErrors.InvalidConnection(Option, "a semicolon is missing between two settings");
        }

        if (settings.Host is { } hosts && !hosts.Split(',', StringSplitOptions.TrimEntries).All(HostName().IsMatch))
        {
            throw PostgresErrors.InvalidConnection(
                "The host", "it must be a name or address with an optional port, or a socket's folder");
        }
    }

    private static void Read(string source, Action read)
    {
        try
        {
            read();
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException or KeyNotFoundException)
        {
            throw PostgresErrors.InvalidConnection(
                source, "it is malformed, or has a setting or a value that Npgsql does not know");
        }
    }

    [GeneratedRegex(@"(password|pwd|psw)\s*=", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex StrayPassword();

    [GeneratedRegex(@"^(([\w.-]+|\[[\w:.%]+\])(:[0-9]{1,5})?|[\w.%]*:[\w.%]*:[\w:.%]*|([/@]|[A-Za-z]:[\\/])[^=]*|)$")]
    private static partial Regex HostName();

    [GeneratedRegex(@"^([^:]*|\[.*\]):[0-9]+$")]
    private static partial Regex EndsInPort();
}
