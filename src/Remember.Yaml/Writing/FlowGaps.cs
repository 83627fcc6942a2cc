using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>
/// Gives the commas, blanks and comments to put between the entries of one pair of brackets, as these are written in
/// their new order. Gap n is the old text before entry n. Up to its first line break it belongs to the entry before it.
/// </summary>
internal sealed class FlowGaps(SourceText source, YamlNode node)
{
    private readonly int _count = node.Entries.Length;

    // The gap that followed the entry last written, or null if that entry is new.
    private int? _next = 0;
    private bool _started;
    private string _orphans = "";

    /// <summary>The layout of the entries, if each has a line of its own.</summary>
    public FlowLines? Lines
    {
        get
        {
            if (_count == 0 || !source.StartsLine(node.Entries[^1].Start))
            {
                return null;
            }

            var (inner, outer) = (source.Indentation(node.Entries[^1].Start), source.Indentation(node.ContentStart));
            return new FlowLines(inner, inner.Length > outer.Length ? inner[outer.Length..] : "  ");
        }
    }

    /// <summary>A line break that is safe here, for after a comment.</summary>
    private string Break => source.NewLine + (Lines?.Indentation ?? new string(' ', source.Column(node.ContentStart) + 1));

    /// <summary>What usually goes between a comma and the next entry.</summary>
    private string Usual => field ??= Lines is not null ? Break : LastLead;

    private string LastLead => _count > 1 ? Split(_count - 1).Lead : " ";

    /// <summary>What goes between the opening bracket and the first entry.</summary>
    private string Opening => node.Entries switch
    {
        [] => "",
        [var first, ..] when source.StartsLine(first.Start) => source.NewLine + source.Indentation(first.Start),
        _ => Split(0).Lead,
    };

    /// <summary>What goes before an old entry or, given null, a new one.</summary>
    public string Before(int? index)
    {
        string text;
        if (index is not null && index == _next)
        {
            text = source.Text[Range(index.Value)];
        }
        else
        {
            string? own = index is null ? null : Split(index.Value).Lead;
            bool fits = own is not null && (own.Contains('#') || (_started && index > 0));
            string usual = _started ? Usual : Opening;
            text = Join(_started, fits ? own! : usual);
        }

        (_next, _started, _orphans) = (index + 1, true, "");
        return text;
    }

    public string BeforeClosing()
    {
        if (_next == _count)
        {
            return source.Text[Range(_count)];
        }

        var last = Split(_count);
        string text = Join(_started && last.HasComma, last.Lead);
        return _started || text.Contains('#') ? text : "";
    }

    /// <summary>Passes over an entry. Only the comment of a line that was all its own goes with it.</summary>
    public void Drop(int index)
    {
        string lead = Split(index).Lead;
        string tail = Split(index + 1).Tail;
        var entry = node.Entries[index];
        bool ownsLine = !entry.IsMerge && source.StartsLine(entry.Start);
        _orphans += lead.Contains('#') ? lead.TrimEnd() : "";
        _orphans += tail.Contains('#') && !ownsLine ? tail : "";
    }

    private string Join(bool comma, string lead)
    {
        string comments = (_next is { } gap ? Split(gap).Tail : "") + _orphans;
        return (comma ? "," : "") + comments + (comments.Contains('#') && lead is not ['\r' or '\n', ..] ? Break : lead);
    }

    private Range Range(int gap)
    {
        int start = gap == 0 ? node.ContentStart + 1 : node.Entries[gap - 1].Value.End;
        int end = gap == _count ? node.End - 1 : node.Entries[gap].Start;
        return start..end;
    }

    private (string Tail, string Lead, bool HasComma) Split(int gap)
    {
        string text = source.Text[Range(gap)];
        int comma = 0;
        while (comma < text.Length && text[comma] != ',')
        {
            comma += text[comma] == '#' ? text.AsSpan(comma).IndexOfAny('\r', '\n') : 1;
        }

        bool hasComma = comma < text.Length;
        text = hasComma ? text.Remove(comma, 1) : text;
        int lineEnd = Math.Max(0, text.AsSpan().IndexOfAny('\r', '\n'));
        return (text[..lineEnd], text[lineEnd..], hasComma);
    }
}
