using Remember.Core;
using Remember.Core.Facts;

namespace Remember.Yaml.Reading;

/// <summary>One state of a file: its bytes, its facts, and where in the text each fact stands.</summary>
internal sealed class Document
{
    /// <summary>A file that is not there.</summary>
    public Document(string path, bool caseSensitive)
    {
        (Path, CaseSensitive) = (path, caseSensitive);
        Facts = FactMap.Empty(caseSensitive);
        Style = new LayoutStyle { Json = IsNamedJson };
    }

    /// <exception cref="MemoryException">The bytes are not one valid YAML document within the limits.</exception>
    public Document(ICaller caller, string path, bool caseSensitive, byte[] bytes)
        : this(path, caseSensitive)
    {
        (Bytes, Source) = (bytes, SourceText.Decode(path, bytes));
        (Root, ContentEnd) = Composer.Compose(caller, Source, caseSensitive);
        if (Root is not null)
        {
            (Facts, Style) = (Root.Fact, LayoutStyle.Of(Root, Source, IsNamedJson));
        }
    }

    public string Path { get; }

    public bool CaseSensitive { get; }

    /// <summary>Null if there is no file.</summary>
    public byte[]? Bytes { get; }

    public SourceText Source { get => field ??= SourceText.Decode(Path, []); }

    /// <summary>Null if there is nothing but comments and markers.</summary>
    public YamlNode? Root { get; }

    /// <summary>Where the closing <c>...</c> is, or else the end of the text.</summary>
    public int ContentEnd { get; }

    public Fact Facts { get; }

    public LayoutStyle Style { get; }

    private bool IsNamedJson => Path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
}
