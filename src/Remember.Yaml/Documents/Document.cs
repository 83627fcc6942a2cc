using System.Text;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Documents;

/// <summary>One state of a file: its bytes, its facts, and where in the text each fact stands.</summary>
internal sealed class Document
{
    private readonly Encoding? _encoding;

    /// <summary>A file that is not there.</summary>
    /// <param name="caseSensitive">Whether keys may differ only in case.</param>
    /// <param name="encoding">The encoding that the user has named, if any.</param>
    public Document(string path, bool caseSensitive, Encoding? encoding = null)
    {
        (Path, CaseSensitive, _encoding) = (path, caseSensitive, encoding);
        Facts = FactMap.Empty(caseSensitive);
        Style = new LayoutStyle { Json = JsonOrYaml.IsNamedJson(path) };
    }

    /// <exception cref="MemoryException">The bytes are not one valid YAML or JSON document within the limits.</exception>
    public Document(ICaller caller, string path, bool caseSensitive, byte[] bytes, Encoding? encoding = null)
        : this(path, caseSensitive, encoding)
    {
        (Bytes, Source) = (bytes, SourceText.Decode(path, bytes, encoding));
        (Root, ContentEnd) = JsonOrYaml.Read(caller, Source, caseSensitive);
        if (Root is not null)
        {
            Facts = Root.Fact;
            Comments.Mark(Root, Source);
            Style = Source.IsJson ? new LayoutStyle { Json = true } : LayoutStyle.Of(Root, Source);
        }
    }

    public string Path { get; }

    public bool CaseSensitive { get; }

    /// <summary>Null if there is no file.</summary>
    public byte[]? Bytes { get; }

    public SourceText Source { get => field ??= SourceText.Decode(Path, [], _encoding); }

    /// <summary>Null if there is nothing but comments and markers.</summary>
    public YamlNode? Root { get; }

    /// <summary>Where the closing <c>...</c> is, or else the end of the text.</summary>
    public int ContentEnd { get; }

    public Fact Facts { get; }

    public LayoutStyle Style { get; }

    /// <summary>Another state of the same file.</summary>
    public Document With(ICaller caller, byte[] bytes) => new(caller, Path, CaseSensitive, bytes, _encoding);
}
