using System.Globalization;
using Npgsql;

namespace Remember.Postgres;

/// <summary>Gives Npgsql the settings that libpq, and so psql, knows under other names.</summary>
internal static class Libpq
{
    private const int LongestConnectSeconds = 1024;

    /// <summary>Npgsql itself reads the other variables, such as PGPASSWORD, PGPASSFILE and PGSSLCERT.</summary>
    public static readonly (string Variable, string Name)[] Variables =
    [
        ("PGHOST", "host"), ("PGPORT", "port"), ("PGDATABASE", "dbname"), ("PGUSER", "user"), ("PGSSLMODE", "sslmode"),
        ("PGSSLROOTCERT", "sslrootcert"), ("PGCHANNELBINDING", "channel_binding"), ("PGGSSENCMODE", "gssencmode"),
        ("PGCONNECT_TIMEOUT", "connect_timeout"), ("PGAPPNAME", "application_name"),
        ("PGTARGETSESSIONATTRS", "target_session_attrs"), ("PGHOSTADDR", "hostaddr"),
    ];

    /// <summary>What Npgsql cannot do. To ignore one could reach another server, or check it less.</summary>
    public static readonly string[] Unsupported =
    [
        "hostaddr", "service", "requirepeer", "replication", "gsslib", "gssdelegation", "sslcrl", "sslcrldir", "sslcertmode",
        "ssl_min_protocol_version", "ssl_max_protocol_version",
    ];

    /// <summary>Npgsql's name for a setting. One that is not libpq's may be Npgsql's own.</summary>
    public static string KeywordOf(string name) => name switch
    {
        "user" => "Username",
        "dbname" => "Database",
        "connect_timeout" => "Timeout",
        "fallback_application_name" or "application_name" => "Application Name",
        "sslmode" => "SSL Mode",
        "sslrootcert" => "Root Certificate",
        "sslcert" => "SSL Certificate",
        "channel_binding" => "Channel Binding",
        "gssencmode" => "GSS Encryption Mode",
        "krbsrvname" => "Kerberos Service Name",
        "target_session_attrs" => "Target Session Attributes",
        "keepalives" => "TCP Keepalive",
        "keepalives_idle" => "TCP Keepalive Time",
        "keepalives_interval" => "TCP Keepalive Interval",
        "host" => "Host",
        "port" => "Port",
        _ => name.Replace("_", "", StringComparison.Ordinal),
    };

    /// <exception cref="ArgumentException">Npgsql does not know the setting or its value.</exception>
    /// <exception cref="FormatException">The value should be a number.</exception>
    public static void Set(NpgsqlConnectionStringBuilder settings, string name, string value)
    {
        string keyword = KeywordOf(name);
        int Number() => int.Parse(value, CultureInfo.InvariantCulture);
        object? setting = name switch
        {
            // Npgsql has none of these, and libpq too ignores each where the system lacks it. Command Timeout ends any wait.
            "keepalives_count" or "tcp_user_timeout" or "sslcompression" or "sslsni" => null,
            _ when value is "" && settings[keyword] is not Enum => null,
            "fallback_application_name" => settings.ApplicationName ?? value,
            "connect_timeout" => Math.Clamp(Number(), 0, LongestConnectSeconds),
            "keepalives" => Number() != 0,
            "keepalives_idle" or "keepalives_interval" => Number() > 0 ? value : null,
            "load_balance_hosts" when value is "random" or "disable" => value == "random",
            "port" when value.Contains(',') => AddPorts(settings, value.Split(',')),
            _ when name == "require_auth" || settings[keyword] is Enum => value.Replace("-", "", StringComparison.Ordinal),
            _ => value,
        };
        if (setting is not null)
        {
            settings[keyword] = setting;
        }
    }

    /// <summary>Npgsql has one port for all hosts, unless a host ends in its own. Gives that one.</summary>
    private static int AddPorts(NpgsqlConnectionStringBuilder settings, string[] ports)
    {
        string WithPort(string host, string port) => port is "" ? host
            : $"{(host.Contains(':') && host[0] is not ('[' or '/') ? $"[{host}]" : host)}:{ushort.Parse(port, provider: null)}";

        string[] hosts = (settings.Host ?? "").Split(',');
        settings.Host = hosts.Length == ports.Length ? string.Join(',', hosts.Zip(ports, WithPort)) : throw new FormatException();
        return NpgsqlConnection.DefaultPort;
    }
}
