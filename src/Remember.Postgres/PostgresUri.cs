using System.Text.RegularExpressions;
using Npgsql;

namespace Remember.Postgres;

/// <summary>Reads PostgreSQL's own spelling of a connection, which hosting services hand out and Npgsql does not take.</summary>
internal static partial class PostgresUri
{
    public static bool Is(string text) => text.StartsWith("postgres://", StringComparison.Ordinal)
        || text.StartsWith("postgresql://", StringComparison.Ordinal);

    /// <exception cref="FormatException">A reserved character is not escaped.</exception>
    /// <exception cref="ArgumentException">Npgsql does not know a parameter or its value.</exception>
    public static NpgsqlConnectionStringBuilder Parse(string uri, Keepalives keepalives)
    {
        var parts = Parts().Match(uri) is { Success: true } match ? match.Groups : throw new FormatException();
        var settings = new NpgsqlConnectionStringBuilder();
        foreach (var part in parts.Values.Skip(1).Where(part => part is { Name: not ("name" or "value"), Length: > 0 }))
        {
            settings[part.Name] = Uri.UnescapeDataString(part.Value);
        }

        foreach (var (name, value) in parts["name"].Captures.Zip(parts["value"].Captures))
        {
            string text = Uri.UnescapeDataString(value.Value);
            if (!keepalives.TrySet(name.Value, text))
            {
                Set(settings, KeywordOf(name.Value), text);
            }
        }

        return settings;
    }

    /// <summary>Sets a value as PostgreSQL spells it, such as verify-full for Npgsql's VerifyFull.</summary>
    public static void Set(NpgsqlConnectionStringBuilder settings, string keyword, string value) =>
        settings[keyword] = settings[keyword] is Enum ? value.Replace("-", "", StringComparison.Ordinal) : value;

    private static string KeywordOf(string parameter) => parameter switch
    {
        "user" => "Username",
        "dbname" => "Database",
        "connect_timeout" => "Timeout",
        "sslrootcert" => "Root Certificate",
        "sslcert" => "SSL Certificate",
        "gssencmode" => "GSS Encryption Mode",
        "target_session_attrs" => "Target Session Attributes",
        _ => parameter.Replace("_", "", StringComparison.Ordinal),
    };

    [GeneratedRegex(
        @"^\w+://((?<Username>[^:@/?]*)(:(?<Password>[^@/?]*))?@)?(?<Host>[^@/?]*)(/(?<Database>[^@/?]*))?"
        + @"([?&](?<name>\w+)=(?<value>[^&@]*))*$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Parts();
}
