using System.Text.RegularExpressions;

namespace Remember.Postgres;

/// <summary>Reads a connection URI as libpq does. Hosting services hand these out, and Npgsql does not take them.</summary>
internal static partial class PostgresUri
{
    public static bool Is(string text) => text.StartsWith("postgres://", StringComparison.Ordinal)
        || text.StartsWith("postgresql://", StringComparison.Ordinal);

    /// <summary>Its parameters under libpq's names, in order, or null if it is malformed. Host and port are lists.</summary>
    public static Dictionary<string, string>? Parse(string uri)
    {
        if (Parts().Match(uri) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        IEnumerable<string> All(string part) => parts[part].Captures.Select(capture => Uri.UnescapeDataString(capture.Value));
        var parameters = ((string[])["user", "password", "host", "port", "dbname"])
            .Select(name => (Name: name, Value: string.Join(',', All(name))))
            .Where(part => part.Value != "")
            .ToDictionary();
        foreach (var pair in All("name").Zip(All("value")))
        {
            var (name, value) = pair is ("ssl", "true") or ("requiressl", "1") ? ("sslmode", "require") : pair;
            parameters[name] = value;
        }

        return parameters;
    }

    /// <summary>Refuses @ in a host or a database, unlike libpq: it could be part of a password, which errors show.</summary>
    [GeneratedRegex(
        """
        ^\w+://
        ( (?<user>[^:@/]*) (:(?<password>[^@/]*))? @ )?
        ( (?<=[/@,]) (?<host>\[[^\]@]+\]|[^\[:,@/?]*) (:(?<port>[^,@/?]*)|(?<port>)) (,|(?=[/?]|\z)) )+?
        (?<!,) ( / (?<dbname>[^@?]*) )?
        ( \? ( (?<name>[^=&]+) = (?<value>[^&]*) (&|\z) )* )? \z
        """,
        RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Parts();
}
