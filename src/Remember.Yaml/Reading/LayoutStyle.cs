namespace Remember.Yaml.Reading;

/// <summary>How the author of a file lays things out, for new text to follow.</summary>
internal sealed class LayoutStyle
{
    private int? _mapIndent;
    private int? _listIndent;
    private Style? _quotes;

    /// <summary>Whether the file is JSON too, and has to stay so.</summary>
    public bool Json { get; set; }

    /// <summary>How far a map is indented beneath its key.</summary>
    public int MapIndent => _mapIndent ?? (_listIndent > 0 ? _listIndent.Value : 2);

    /// <summary>How far a dash is indented beneath its key. It may be not at all.</summary>
    public int ListIndent => _listIndent ?? MapIndent;

    public Style Quotes => _quotes ?? Style.SingleQuoted;

    /// <summary>Whether the file has merge keys. If not, the programs that read it may not know them.</summary>
    public bool UsesMerges { get; private set; }

    /// <summary>Takes each habit from its first instance.</summary>
    public static LayoutStyle Of(YamlNode root, SourceText source)
    {
        var layout = new LayoutStyle { Json = root.Style == Style.Flow };
        layout.Observe(root, source);

        // Brackets with no text in them, such as an empty {}, are as likely meant as YAML.
        layout.Json &= layout._quotes is not null;
        return layout;
    }

    private void Observe(YamlNode node, SourceText source)
    {
        Json &= node.Start == node.ContentStart
            && node is { Style: Style.Flow or Style.DoubleQuoted } or { Style: Style.Plain, Fact: not Scalar { Value: string } };
        if (node.Style is Style.SingleQuoted or Style.DoubleQuoted)
        {
            _quotes ??= node.Style;
        }

        foreach (var entry in node.Entries)
        {
            if (entry.Key is { } key)
            {
                Observe(key, source);
                UsesMerges |= entry.IsMerge;
                ref int? indent = ref entry.Value.Fact is FactMap ? ref _mapIndent : ref _listIndent;
                if (indent is null && entry.Value.Style == Style.Block)
                {
                    indent = source.Column(entry.Value.ContentStart) - source.Column(entry.Start);
                }
            }

            Observe(entry.Value, source);
        }
    }
}
