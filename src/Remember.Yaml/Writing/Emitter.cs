using Remember.Core.Facts;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>An alias, as the value of a merge key in a map that is to be written.</summary>
internal sealed class MergedAlias(string anchor) : Scalar($"*{anchor}");

/// <summary>What a value in block style takes over from the one that it replaces or follows.</summary>
/// <param name="Style">The way to write text, if it can be written so.</param>
/// <param name="Comment">What goes at the end of its first line.</param>
/// <param name="Indent">The column of a block scalar's lines, or 0 for the usual one.</param>
internal readonly record struct Manner(Style Style = Style.Plain, string? Comment = null, int Indent = 0);

/// <summary>Writes facts that have no text yet, in the layout of the file.</summary>
internal sealed class Emitter(Output output, SourceText source, LayoutStyle layout)
{
    /// <summary>Readers give up on a key after 1,024 characters, unless a question mark announces it.</summary>
    private const int LongestImplicitKey = 1000;

    public Spelling Spelling { get; } = new(source, layout);

    public static bool HasEntries(Fact fact) => fact is FactMap { Count: > 0 } or FactList { Count: > 0 };

    /// <summary>Whether in block style a fact goes on lines of its own.</summary>
    public bool TakesLines(Fact fact, Style preferred)
    {
        if (fact is not Scalar { Value: string text })
        {
            return HasEntries(fact);
        }

        bool wantsBlock = preferred switch
        {
            Style.Literal or Style.Folded => true,
            Style.DoubleQuoted => false,
            _ => text.AsSpan().TrimEnd('\n').Contains('\n'),
        };
        return wantsBlock && Spelling.CanBeBlock(text);
    }

    /// <summary>Writes a whole document.</summary>
    public void Root(Fact fact, string? comment = null)
    {
        if (HasEntries(fact) && !layout.Json)
        {
            if (comment is not null)
            {
                output.Comment(comment, 0);
            }

            Entries(fact, 0);
        }
        else
        {
            Flow(fact, Style.Plain, inFlow: false, layout.Json ? new FlowLines("", "  ") : null);
            Line(comment);
        }
    }

    public void Entries(Fact container, int column)
    {
        foreach (var (key, child) in container.Children)
        {
            Entry(container is FactMap ? key : null, child, column);
        }
    }

    /// <summary>Writes a pair or, without a key, an element, to the end of its last line.</summary>
    public void Entry(string? key, Fact value, int column, Style preferred = Style.Plain)
    {
        output.Indent(column);
        string? spelt = key is null ? null : Key(key, value, inFlow: false);
        if (spelt is { Length: > LongestImplicitKey })
        {
            output.Write($"? {spelt}{source.NewLine}");
            output.Indent(column);
            spelt = "";
        }

        output.Write(spelt is null ? "-" : $"{spelt}:");
        if (key is null && HasEntries(value))
        {
            output.Write(" ");
        }
        else
        {
            Head(value, column, new Manner(preferred));
        }

        Entries(value, key is null ? column + 2 : ColumnOf(value, column));
    }

    /// <summary>The column for the entries of a map or list whose key is at <paramref name="column"/>.</summary>
    public int ColumnOf(Fact container, int column) => column + (container is FactMap ? layout.MapIndent : layout.ListIndent);

    /// <summary>Writes what follows a dash or colon, short of a container's entries.</summary>
    public void Head(Fact value, int column, Manner manner)
    {
        if (HasEntries(value))
        {
            Line(manner.Comment);
            return;
        }

        output.Write(" ");
        if (TakesLines(value, manner.Style))
        {
            BlockScalar((string)((Scalar)value).Value!, column, manner);
        }
        else
        {
            Flow(value, manner.Style, inFlow: false);
            Line(manner.Comment);
        }
    }

    /// <summary>Writes a scalar, or a container in brackets: on one line, or laid out as <paramref name="lines"/> says.</summary>
    public void Flow(Fact fact, Style preferred, bool inFlow, FlowLines? lines = null)
    {
        if (fact is Scalar scalar)
        {
            output.Write(scalar is MergedAlias ? (string)scalar.Value! : Spelling.Of(scalar.Value, preferred, inFlow));
            return;
        }

        var inner = lines?.Deeper();
        string before = inner is null ? "" : source.NewLine + inner.Indentation;
        string between = inner is null ? ", " : $",{before}";
        output.Write(fact is FactMap ? "{" : "[");
        foreach (var (key, child) in fact.Children)
        {
            output.Write(before);
            FlowEntry(fact is FactMap ? key : null, child, Style.Plain, inner);
            before = between;
        }

        output.Write(lines is not null && HasEntries(fact) ? source.NewLine + lines.Indentation : "");
        output.Write(fact is FactMap ? "}" : "]");
    }

    public void FlowEntry(string? key, Fact value, Style preferred, FlowLines? lines)
    {
        if (key is not null)
        {
            string spelt = Key(key, value, inFlow: true);
            output.Write(spelt.Length > LongestImplicitKey && !layout.Json ? $"? {spelt}: " : $"{spelt}: ");
        }

        Flow(value, preferred, inFlow: true, lines);
    }

    private string Key(string key, Fact value, bool inFlow) =>
        value is MergedAlias ? key : Spelling.Text(key, Style.Plain, inFlow);

    private void BlockScalar(string text, int column, Manner manner)
    {
        string[] lines = text.TrimEnd('\n').Split('\n');
        output.Write(manner.Style == Style.Folded && lines.Length == 1 ? ">" : "|");
        output.Write(text[^1] == '\n' ? "" : "-");
        Line(manner.Comment);
        int indent = manner.Indent > column ? manner.Indent : column + layout.MapIndent;
        foreach (string line in lines)
        {
            output.Indent(line.Length == 0 ? 0 : indent);
            Line(line);
        }

        output.EndBlockScalar(column, keepsBlankLines: false);
    }

    private void Line(string? text)
    {
        output.Write(text);
        output.NewLine();
    }
}

/// <summary>The layout of brackets that have one entry to a line.</summary>
/// <param name="Indentation">That of the current line.</param>
/// <param name="Step">What each level adds to it.</param>
internal sealed record FlowLines(string Indentation, string Step)
{
    public FlowLines Deeper() => this with { Indentation = Indentation + Step };
}
