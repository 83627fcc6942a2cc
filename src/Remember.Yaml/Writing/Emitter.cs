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

    private readonly Spelling _spelling = new(source, layout);

    public KeySpelling Keys => field ??= new(_spelling, layout);

    public static bool HasEntries(Fact fact) => fact is FactMap { Count: > 0 } or FactList { Count: > 0 };

    /// <summary>Whether in block style a fact has to end its line, or goes on lines of its own.</summary>
    public bool TakesLines(Fact fact, Style preferred) =>
        HasEntries(fact) || IsLeftOut(fact) || BlockText(fact, preferred) is not null;

    /// <summary>Whether after a dash the entries of a fact can start on the same line.</summary>
    public bool CanBeCompact(Fact fact) => HasEntries(fact) && MarkupOf(fact)?.Tag is null;

    /// <summary>Writes a whole document.</summary>
    public void Root(Fact fact, string? comment = null)
    {
        if (HasEntries(fact) && !layout.Json)
        {
            if (comment is not null)
            {
                output.Comment(comment, 0);
            }

            if (MarkupOf(fact)?.Tag is { } tag)
            {
                Line(tag);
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
            Entry(container, key, child, column);
        }
    }

    /// <summary>Writes a pair of a map or an element of a list, to the end of its last line.</summary>
    public void Entry(Fact container, string? key, Fact value, int column, Style preferred = Style.Plain)
    {
        output.Indent(column);
        string? spelt = Key(container, key, value, inFlow: false);
        if (spelt is { Length: > LongestImplicitKey })
        {
            output.Write($"? {spelt}{source.NewLine}");
            output.Indent(column);
            spelt = "";
        }

        output.Write(spelt is null ? "-" : $"{spelt}:");
        if (spelt is null && CanBeCompact(value))
        {
            output.Write(" ");
        }
        else
        {
            Head(value, column, new Manner(preferred));
        }

        Entries(value, spelt is null ? column + 2 : ColumnOf(value, column));
    }

    /// <summary>The column for the entries of a map or list whose key is at <paramref name="column"/>.</summary>
    public int ColumnOf(Fact container, int column) => column + (container is FactMap ? layout.MapIndent : layout.ListIndent);

    /// <summary>Writes what follows a dash or colon, short of a container's entries.</summary>
    public void Head(Fact value, int column, Manner manner)
    {
        output.Write(MarkupOf(value)?.Tag is { } tag ? $" {tag}" : "");
        if (HasEntries(value) || IsLeftOut(value))
        {
            Line(manner.Comment);
            return;
        }

        output.Write(" ");
        if (BlockText(value, manner.Style) is var (text, style))
        {
            BlockScalar(text, column, manner with { Style = style });
        }
        else
        {
            Untagged(value, manner.Style, inFlow: false);
            Line(manner.Comment);
        }
    }

    /// <summary>Writes a scalar, or a container in brackets: on one line, or laid out as <paramref name="lines"/> says.</summary>
    public void Flow(Fact fact, Style preferred, bool inFlow, FlowLines? lines = null)
    {
        output.Write(MarkupOf(fact)?.Tag is { } tag ? $"{tag} " : "");
        Untagged(fact, preferred, inFlow, lines);
    }

    /// <summary>The same, where the fact's tag has been written already.</summary>
    public void Untagged(Fact fact, Style preferred, bool inFlow, FlowLines? lines = null)
    {
        if (fact is Scalar scalar)
        {
            output.Write(MarkupOf(scalar) switch
            {
                { Text: { } text } markup and not { Text: "", Style: Style.Plain, Tag: null } =>
                    _spelling.AsRead(text, markup.Style, inFlow),
                _ when layout.Json && JsonLiterals.Of(scalar) is { } literal => literal,
                _ => scalar is MergedAlias ? (string)scalar.Value! : _spelling.Of(scalar.Value, preferred, inFlow),
            });
            return;
        }

        var inner = lines?.Deeper();
        string before = inner is null ? "" : source.NewLine + inner.Indentation;
        string between = inner is null ? ", " : $",{before}";
        output.Write(fact is FactMap ? "{" : "[");
        foreach (var (key, child) in fact.Children)
        {
            output.Write(before);
            FlowEntry(fact, key, child, Style.Plain, inner);
            before = between;
        }

        output.Write(lines is not null && HasEntries(fact) ? source.NewLine + lines.Indentation : "");
        output.Write(fact is FactMap ? "}" : "]");
    }

    public void FlowEntry(Fact container, string? key, Fact value, Style preferred, FlowLines? lines)
    {
        if (Key(container, key, value, inFlow: true) is { } spelt)
        {
            output.Write(spelt.Length > LongestImplicitKey && !layout.Json ? $"? {spelt}: " : $"{spelt}: ");
        }

        Flow(value, preferred, inFlow: true, lines);
    }

    private Markup? MarkupOf(Fact fact) => layout.Json ? null : Markup.Of(fact);

    /// <summary>Whether a value was read from no text at all, as in <c>key:</c>.</summary>
    private bool IsLeftOut(Fact fact) => MarkupOf(fact) is { Text: "", Style: Style.Plain };

    private string? Key(Fact container, string? key, Fact value, bool inFlow) =>
        container is not FactMap ? null : value is MergedAlias ? key : Keys.Of(container, key!, Style.Plain, inFlow);

    /// <summary>The text of a fact that is to be a block scalar, and the style that it asks for.</summary>
    private (string Text, Style Style)? BlockText(Fact fact, Style preferred)
    {
        var (text, style) = MarkupOf(fact) is { Text: { } read } markup
            ? (read, markup.Style)
            : ((fact as Scalar)?.Value as string, preferred);
        bool wantsBlock = text is not null && style switch
        {
            Style.Literal or Style.Folded => true,
            Style.DoubleQuoted => false,
            _ => text.AsSpan().TrimEnd('\n').Contains('\n') && _spelling.SuitsBlock(text),
        };
        return wantsBlock && _spelling.CanBeBlock(text!) ? (text!, style) : null;
    }

    private void BlockScalar(string text, int column, Manner manner)
    {
        string[] lines = (text is [.., '\n'] ? text[..^1] : text).Split('\n');
        int step = manner.Indent > column ? manner.Indent - column : layout.MapIndent;

        // Readers take the first line's blanks for indentation, unless one digit in the header says how much that is.
        bool startsBlank = text.AsSpan().TrimStart('\n') is [' ' or '\t', ..];
        bool keepsBlankLines = lines is [.., ""];
        step = startsBlank ? Math.Min(step, 9) : step;
        output.Write(manner.Style == Style.Folded && lines.Length == 1 ? ">" : "|");
        output.Write(startsBlank ? $"{step}" : "");
        output.Write(keepsBlankLines ? "+" : text[^1] == '\n' ? "" : "-");
        Line(manner.Comment);
        foreach (string line in lines)
        {
            output.Indent(line.Length == 0 ? 0 : column + step);
            Line(line);
        }

        output.EndBlockScalar(column, keepsBlankLines);
    }

    private void Line(string? text)
    {
        output.Write(text);
        output.NewLine();
    }
}

/// <summary>The layout of brackets that have one entry to a line.</summary>
/// <param name="Indentation">That of the current line.</param>
/// <param name="Indent">What each level adds to it.</param>
internal sealed record FlowLines(string Indentation, string Indent)
{
    public FlowLines Deeper() => this with { Indentation = Indentation + Indent };
}
