using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Remember.Core.Brains.Sql;

/// <summary>
/// Turns a record into the JSON of its one row, and back. A record is a small map with all that is in it, where no key expires.
/// JSON's own forms stand for null, Boolean, String, Int32 and most Doubles. Any other scalar is a string such as "~26:5", with
/// the number of its <see cref="ScalarType"/>. All text is as <see cref="SqlText"/> gives it.
/// </summary>
/// <param name="limit">The most characters in a record's JSON.</param>
internal sealed class RecordText(int limit)
{
    /// <summary>Each change to a field writes all of its record again, so it must be small.</summary>
    public const int UsualLimit = 4000;

    private const char Tag = '~';
    private const int TagLength = 4;

    /// <summary>The key under which an object has its type names. <see cref="SqlText"/> makes no key into this.</summary>
    private const string TypeKey = "\u0001";
    private const string TypeKeyAsJson = "\"\\u0001\"";

    /// <summary>Records repeat the same few keys, and sharing those strings spares the collector much of a large read.</summary>
    private static readonly string?[] RecentKeys = new string?[256];

    private readonly StringBuilder _json = new();
    private int _nodes;
    private long _bytes;

    /// <exception cref="FormatException">The text is not a record.</exception>
    public static Fact Unpack(string text, bool caseSensitive)
    {
        try
        {
            var json = new Utf8JsonReader(Encoding.UTF8.GetBytes(text), new JsonReaderOptions { MaxDepth = Limits.Depth + 1 });
            json.Read();
            return Read(ref json, new List<Pair>(32), caseSensitive) as FactMap ?? throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new FormatException("A record is not a JSON object.", error);
        }
    }

    /// <summary>The JSON of each String, Boolean, Int32 and Int64 that has this text.</summary>
    public static string[] Spellings(string text)
    {
        string escaped = AppendEscaped(new StringBuilder(), text).ToString();
        return [text, $"\"{escaped}\"", $"\"{Tag}{(int)ScalarType.Int64}:{escaped}\""];
    }

    /// <summary>SQL that holds for a field's JSON if it has a control character, or none of the types above.</summary>
    public static string IsOtherSql(string json) =>
        $"({json} LIKE '%u00%' OR substr({json}, 1, 1) IN ('[', '{{', 'n') OR ({json} NOT LIKE '\"%' AND {json} LIKE '%.%') "
        + $"OR ({json} LIKE '\"{Tag}%' AND {json} NOT LIKE '\"{Tag}{(int)ScalarType.Int64}:%'))";

    /// <summary>For the view: a field's kind, from the type and the text that either database's JSON functions give.</summary>
    public static string KindSql(string type, string text) => $"""
        CASE WHEN {type} = 'object' THEN {Row.RecordKind} WHEN {type} = 'array' THEN {SqlFormat.ListInRecord}
            WHEN {type} = 'null' THEN {(int)ScalarType.Null}
            WHEN {type} IN ('integer', 'real', 'number')
                THEN CASE WHEN {text} LIKE '%.%' THEN {(int)ScalarType.Double} ELSE {(int)ScalarType.Int32} END
            WHEN {type} NOT IN ('text', 'string') THEN {(int)ScalarType.Boolean}
            WHEN {text} LIKE '{Tag}%' THEN CAST(substr({text}, 2, 2) AS integer) ELSE {(int)ScalarType.String} END
        """;

    /// <summary>For the view: the value that a field would have in a row of its own. A map or a list keeps its JSON.</summary>
    public static string ValueSql(string type, string text) => $"""
        CASE WHEN {type} IN ('true', 'false', 'boolean') THEN CASE WHEN {text} IN ('1', 'true') THEN 'True' ELSE 'False' END
            WHEN {text} LIKE '{Tag}%' THEN substr({text}, {TagLength + 1}) ELSE {text} END
        """;

    /// <summary>A map's row with all of the map in it, or null if it is no record. An empty map is none.</summary>
    public Row? Pack(FactMap map, Row row)
    {
        _json.Clear();
        (_nodes, _bytes) = (0, 0);
        return map.Count > 0 && Write(map)
            ? row with { Kind = Row.RecordKind, Value = _json.ToString(), Head = _bytes, Length = _nodes }
            : null;
    }

    /// <param name="open">The children of the maps and lists that are still being read.</param>
    private static Fact Read(ref Utf8JsonReader json, List<Pair> open, bool caseSensitive)
    {
        if (json.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            return ReadScalar(ref json);
        }

        var (first, typeName) = (open.Count, (string?)null);
        while (json.Read() && json.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            string key = json.TokenType == JsonTokenType.PropertyName ? ReadKey(ref json) : "";
            if (key == TypeKey)
            {
                typeName = SqlText.Decode(json.GetString() ?? "");
            }
            else
            {
                open.Add(new(SqlText.Decode(key), Read(ref json, open, caseSensitive)));
            }
        }

        var children = new Pair[open.Count - first];
        open.CopyTo(first, children, 0, children.Length);
        open.RemoveRange(first, children.Length);
        return json.TokenType == JsonTokenType.EndObject
            ? new FactMap(children, caseSensitive, typeName)
            : new FactList(Array.ConvertAll(children, static child => child.Value));
    }

    /// <summary>Reads a key, and moves on to its value.</summary>
    private static string ReadKey(ref Utf8JsonReader json)
    {
        int hash = 0;
        foreach (byte part in json.ValueSpan)
        {
            hash = (hash * 31) + part;
        }

        string? key = RecentKeys[(byte)hash];
        if (key is null || json.ValueIsEscaped || !Ascii.Equals(json.ValueSpan, key))
        {
            RecentKeys[(byte)hash] = key = json.GetString()!;
        }

        json.Read();
        return key;
    }

    private static Scalar ReadScalar(ref Utf8JsonReader json) => Scalar.Of(json.TokenType switch
    {
        JsonTokenType.Number when json.ValueSpan.Contains((byte)'.') => json.GetDouble(),
        JsonTokenType.Number => json.GetInt32(),
        JsonTokenType.True or JsonTokenType.False => json.GetBoolean(),
        _ => json.GetString() switch
        {
            null => null,
            [Tag, var tens, var ones, ':', .. var text] =>
                ScalarText.Parse((ScalarType)((10 * (tens - '0')) + ones - '0'), SqlText.Decode(text)),
            var text => SqlText.Decode(text),
        },
    });

    /// <summary>JsonEncodedText would also escape emoji, and PostgreSQL cannot read those escapes in every database.</summary>
    private static StringBuilder AppendEscaped(StringBuilder json, string text)
    {
        int done = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] is (< ' ' or '"' or '\\') and var c)
            {
                json.Append(text, done, i - done).Append(c < ' ' ? $"\\u{(int)c:x4}" : $"\\{c}");
                done = i + 1;
            }
        }

        return json.Append(text, done, text.Length - done);
    }

    /// <summary>Returns false as soon as the record is too large, or has a key that expires.</summary>
    private bool Write(Fact fact)
    {
        _nodes++;
        return fact switch
        {
            Scalar scalar => WriteScalar(scalar),
            FactMap map => WriteMap(map),
            _ => WriteList((FactList)fact),
        };
    }

    private bool WriteMap(FactMap map)
    {
        _json.Append('{');
        if (map.TypeName is { } typeName)
        {
            AppendEscaped(_json.Append($"{TypeKeyAsJson}:\""), SqlText.Encode(typeName)).Append("\",");
        }

        foreach (var (key, child) in map.AsSpan())
        {
            WriteText("\"", key, "\":");
            if (!WriteChild(child))
            {
                return false;
            }
        }

        return Close('}');
    }

    private bool WriteList(FactList list)
    {
        _json.Append('[');
        return list.Elements.All(WriteChild) && Close(']');
    }

    private bool WriteChild(Fact child) => !child.HasDeadline && Write(child) && _json.Append(',').Length <= limit;

    private bool Close(char bracket)
    {
        _json.Length -= _json[^1] == ',' ? 1 : 0;
        return _json.Append(bracket).Length <= limit;
    }

    private bool WriteScalar(Scalar scalar)
    {
        object? value = scalar.Value;
        if (value is null)
        {
            _json.Append("null");
        }
        else if (scalar.Size <= limit)
        {
            string text = value is bool flag ? (flag ? "true" : "false") : ScalarText.Format(value);
            string start = value switch
            {
                string when text is not [Tag, ..] => "\"",
                int or bool => "",

                // The point tells it from an Int32. SQLite would show a longer one in the view with other digits.
                double when text.Length <= 16 && text.Contains('.') && !text.Contains('E') => "",
                _ => string.Create(CultureInfo.InvariantCulture, $"\"{Tag}{(int)ScalarText.TypeOf(value)!}:"),
            };
            WriteText(start, text, start.Length > 0 ? "\"" : "");
        }

        return scalar.Size <= limit;
    }

    /// <summary>Writes a key or a value, whose bytes count towards the record's <see cref="TreeSize"/>.</summary>
    private void WriteText(string before, string text, string after)
    {
        bool isPlain = true;
        foreach (char c in text)
        {
            isPlain &= c is >= ' ' and <= '~' and not ('"' or '\\');
        }

        _bytes += isPlain ? text.Length : Encoding.UTF8.GetByteCount(text);
        _json.Append(before);
        (isPlain ? _json.Append(text) : AppendEscaped(_json, SqlText.Encode(text))).Append(after);
    }
}
