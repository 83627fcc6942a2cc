using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Remember.Core.Transfer;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Json;

/// <summary>
/// Builds nodes and their facts from JSON that may have comments and trailing commas. They are the nodes of YAML's flow
/// style, so the same code edits both.
/// </summary>
internal sealed class JsonComposer
{
    private static readonly JsonReaderOptions Options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Allow,
        MaxDepth = Limits.Depth + 2,
    };

    private readonly ICaller _caller;
    private readonly SourceText _source;
    private readonly bool _caseSensitive;
    private readonly Utf8Text _text;

    // The entries of all the collections that are open, innermost last.
    private readonly List<YamlEntry> _entries = [];
    private int _nodes = 1;

    private JsonComposer(ICaller caller, SourceText source, bool caseSensitive) =>
        (_caller, _source, _caseSensitive, _text) = (caller, source, caseSensitive, new Utf8Text(source.Text));

    /// <summary>Null if there is nothing but comments.</summary>
    public YamlNode? Root { get; private set; }

    /// <summary>Whether a comment was met, before any fault.</summary>
    public bool HasComments { get; private set; }

    /// <summary>Why the text is not JSON, or null if it is.</summary>
    public MemoryException? Fault { get; private set; }

    /// <exception cref="MemoryException">A limit is passed.</exception>
    public static JsonComposer Compose(ICaller caller, SourceText source, bool caseSensitive)
    {
        var composer = new JsonComposer(caller, source, caseSensitive);
        composer.ReadDocument();
        return composer;
    }

    private void ReadDocument()
    {
        // Told that more may come, the reader accepts a file of only comments, and leaves an early end for us to explain.
        var reader = new Utf8JsonReader(_text.Bytes, isFinalBlock: false, new JsonReaderState(Options));
        try
        {
            Root = Next(ref reader) ? ReadNode(ref reader) : null;
            Next(ref reader);
            int rest = _text.Position(reader.BytesConsumed);
            Fault = _source.Text.AsSpan(rest).IsWhiteSpace() ? null : _source.Invalid(rest, "what starts here does not end.");
        }
        catch (JsonException error)
        {
            int position = _text.Position(error.LineNumber!.Value, error.BytePositionInLine!.Value);
            Fault = _source.Invalid(position, JsonImport.CauseOf(error));
        }
        catch (MemoryException error) when (error.Id == ErrorId.YamlInvalid)
        {
            Fault = error;
        }
    }

    private bool Next(ref Utf8JsonReader reader)
    {
        while (reader.Read())
        {
            if (reader.TokenType != JsonTokenType.Comment)
            {
                return true;
            }

            HasComments = true;
        }

        return false;
    }

    private JsonTokenType NextWithin(ref Utf8JsonReader reader, YamlNode collection) => Next(ref reader)
        ? reader.TokenType
        : throw _source.Invalid(collection.Start, "the bracket that opens here, or a quote or comment in it, is not closed.");

    private YamlNode ReadNode(ref Utf8JsonReader reader)
    {
        var node = new YamlNode();
        node.Start = node.ContentStart = _text.Position(reader.TokenStartIndex);
        Nodes.CheckDepth(_source, node.Start, reader.CurrentDepth);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject or JsonTokenType.StartArray:
                ReadCollection(ref reader, node);
                break;
            case JsonTokenType.String or JsonTokenType.PropertyName:
                (node.Style, node.Fact) = (Style.DoubleQuoted, new Scalar(ReadString(ref reader, node.Start)));
                node.End = _text.Position(reader.TokenStartIndex + reader.ValueSpan.Length + 2);
                break;
            default:
                node.End = _text.Position(reader.BytesConsumed);
                node.JsonLiteral = Encoding.UTF8.GetString(reader.ValueSpan);
                node.Fact = new Scalar(CoreSchema.Read(node.JsonLiteral));
                break;
        }

        return node;
    }

    private string ReadString(ref Utf8JsonReader reader, int position)
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw _source.Invalid(position, "an escape here is half of a surrogate pair. Remove it, or add the other half.");
        }
    }

    private void ReadCollection(ref Utf8JsonReader reader, YamlNode node)
    {
        bool isMap = reader.TokenType == JsonTokenType.StartObject;
        int first = _entries.Count;
        while (NextWithin(ref reader, node) is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            var (key, colon) = isMap ? (ReadNode(ref reader), _text.Position(reader.BytesConsumed)) : (null, -1);
            if (isMap)
            {
                NextWithin(ref reader, node);
            }

            Nodes.CheckCount(_caller, _source, ++_nodes);
            var value = ReadNode(ref reader);
            _entries.Add(new YamlEntry((key ?? value).Start, key, colon, value));
        }

        (node.Style, node.End) = (Style.Flow, _text.Position(reader.BytesConsumed));
        node.Entries = CollectionsMarshal.AsSpan(_entries)[first..].ToArray();
        _entries.RemoveRange(first, node.Entries.Length);
        node.Fact = isMap ? Nodes.MapOf(_source, node.Entries, _caseSensitive) : Nodes.ListOf(node.Entries);
    }
}
