using System.Data.Common;
using System.Net;
using System.Text.RegularExpressions;
using Npgsql;

namespace Remember.Postgres;

/// <summary>Turns a brain's options, and PostgreSQL's environment variables, into Npgsql's settings.</summary>
internal static partial class PostgresSettings
{
    /// <summary>The credential comes first, then the connection string, then the environment, then the defaults.</summary>
    public static NpgsqlConnectionStringBuilder From(BrainOptions options, TimeSpan timeout, Func<string, string?> environment)
    {
        string source = options.IsHome ? "$env:REMEMBER_HOME" : "The option ConnectionString";
        var settings = Read(options.Text("ConnectionString") ?? "", source, environment);
        if (options["Credential"] is { } credential)
        {
            var login = credential as NetworkCredential ?? throw PostgresErrors.InvalidCredential();
            (settings.Username, settings.Password) =
                (login.Domain is "" ? login.UserName : $@"{login.Domain}\{login.UserName}", login.Password);
        }

        RootCertificate.Apply(settings, environment);
        Complete(settings, timeout);
        return settings;
    }

    /// <summary>The servers and the database, without the user.</summary>
    public static string Address(NpgsqlConnectionStringBuilder settings)
    {
        var hosts = settings.Host!.Split(',', StringSplitOptions.TrimEntries)
            .Select(host => EndsInPort().IsMatch(host) ? host : $"{host}:{settings.Port}");
        return $"postgresql://{string.Join(',', hosts)}/{settings.Database ?? settings.Username ?? Environment.UserName}";
    }

    private static NpgsqlConnectionStringBuilder Read(string text, string source, Func<string, string?> environment)
    {
        bool isUri = PostgresUri.Is(text);
        MemoryException Invalid(string fault) => PostgresErrors.InvalidConnection(source, fault, isUri);
        var given = (isUri ? PostgresUri.Parse(text) : Pairs(text)) ?? throw Invalid("it is malformed");
        var settings = new NpgsqlConnectionStringBuilder();
        string[] names = [.. given.Keys];

        // A list of ports goes with the list of hosts, wherever that comes from, so the port is set last.
        foreach (string name in names.Where(name => name != "port"))
        {
            bool followsPassword = Array.IndexOf(names, name) is > 0 and int i && StrayPassword().IsMatch($"{names[i - 1]}=");
            bool mayBePassword = followsPassword || given[name].Contains('@') || !PlainName().IsMatch(name);
            Set(settings, name, given[name], () => Invalid(
                $"{(mayBePassword && !Libpq.Unsupported.Contains(name) ? "one of its settings" : name)} is not supported, "
                + "or its value is wrong"));
        }

        foreach (var (variable, name) in Libpq.Variables)
        {
            if (!given.ContainsKey(name) && !settings.ShouldSerialize(Libpq.KeywordOf(name))
                && environment(variable) is { Length: > 0 } value)
            {
                Set(settings, name, value, () => PostgresErrors.InvalidVariable(variable));
            }
        }

        Set(settings, "port", given.GetValueOrDefault("port", ""), () => Invalid("port must be a number, or one for each host"));

        // psql would take what is left out from the service file, and so could reach another server.
        if (environment("PGSERVICE") is { Length: > 0 } && !(given.ContainsKey("port") && given.ContainsKey("host")
            && (given.ContainsKey("dbname") || given.ContainsKey("database"))))
        {
            throw PostgresErrors.InvalidVariable("PGSERVICE");
        }

        // A missing semicolon leaves the password in a value that messages show, the server's too.
        if (settings.Any(pair => pair.Key is not ("Password" or "SSL Password") && StrayPassword().IsMatch($"{pair.Value}")))
        {
            throw Invalid($"a {(isUri ? "'&'" : "semicolon")} is missing between two settings");
        }

        string[] hosts = (settings.Host ?? "").Split(',', StringSplitOptions.TrimEntries);
        return hosts.Contains("") ? throw PostgresErrors.NoServer()
            : hosts.All(HostName().IsMatch) ? settings
            : throw Invalid("the host must be a name or an address, or a socket's folder");
    }

    private static Dictionary<string, string>? Pairs(string text)
    {
        try
        {
            var pairs = new DbConnectionStringBuilder { ConnectionString = text };
            return pairs.Keys.Cast<string>().ToDictionary(name => name, name => (string)pairs[name]);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>Npgsql's own exception is dropped, because it may quote a part of the password.</summary>
    private static void Set(NpgsqlConnectionStringBuilder settings, string name, string value, Func<MemoryException> refusal)
    {
        try
        {
            Libpq.Set(settings, name, value);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException or KeyNotFoundException)
        {
            throw refusal();
        }
    }

    private static void Complete(NpgsqlConnectionStringBuilder settings, TimeSpan timeout)
    {
        string[] hosts = settings.Host!.Split(',', StringSplitOptions.TrimEntries);
        int seconds = (int)Math.Min(timeout.TotalSeconds, TimeSpan.FromDays(7).TotalSeconds);
        (string Keyword, object Value)[] defaults =
        [
            ("Application Name", "RememberModule"),
            ("Timeout", Math.Clamp(seconds / hosts.Length, 1, 15)),
            ("Command Timeout", seconds + 5),
            ("TCP Keepalive", true), ("TCP Keepalive Time", 15), ("TCP Keepalive Interval", 5),
            ("Max Auto Prepare", 40),

            // Trying it prints a complaint wherever Kerberos is not installed.
            ("GSS Encryption Mode", GssEncryptionMode.Disable),
        ];
        foreach (var (keyword, value) in defaults.Where(pair => !settings.ShouldSerialize(pair.Keyword)))
        {
            settings[keyword] = value;
        }

        // Npgsql would also set these on a Unix socket, which refuses them.
        if (hosts.Any(host => Path.IsPathRooted(host) || host.StartsWith('@')))
        {
            (settings.TcpKeepAlive, settings.TcpKeepAliveTime, settings.TcpKeepAliveInterval) = (false, 0, 0);
        }

        // Npgsql refuses a preference where there is no choice.
        settings.TargetSessionAttributes = hosts.Length == 1 ? null : settings.TargetSessionAttributes ?? "primary";
        settings.NoResetOnClose = true;
        settings.Enlist = settings.Multiplexing = settings.PersistSecurityInfo = false;
        settings.ClientEncoding = settings.Encoding = "UTF8";

        // The one statement that looks for a pooler must not leave itself prepared there.
        settings.AutoPrepareMinUsages =
            settings.ShouldSerialize("Auto Prepare Min Usages") ? Math.Max(settings.AutoPrepareMinUsages, 2) : 2;

        // A commit that is cancelled while it waits for a standby reports success. One that is too slow must count as lost.
        settings.CancellationTimeout = -1;
    }

    [GeneratedRegex(@"^[a-z_]+\z")]
    private static partial Regex PlainName();

    [GeneratedRegex(@"(password|pwd|psw)\s*=", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex StrayPassword();

    [GeneratedRegex(@"^(([\w.-]+|\[[\w:.%]+\])(:[0-9]{1,5})?|[\w.%]*:[\w.%]*:[\w:.%]*|([/@]|[A-Za-z]:[\\/])[^=]*)$")]
    private static partial Regex HostName();

    [GeneratedRegex(@"^([^:]*|\[.*\]):[0-9]+$")]
    private static partial Regex EndsInPort();
}
