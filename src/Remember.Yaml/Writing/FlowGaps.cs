using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>
/// Gives the commas, blanks and comments to put between the entries of one pair of brackets, as these are written in
/// their new order. Gap n is the old text before entry n.
/// </summary>
/// <param name="source">The old text.</param>
/// <param name="outerStep">What a level of indentation is around it, if that is known.</param>
internal sealed class FlowGaps(SourceText source, YamlNode node, string? outerStep)
{
    private readonly int _count = node.Entries.Length;

    // The gap that followed the entry last written, or null if that entry is new.
    private int? _next = 0;
    private bool _started;
    private Trivia _orphans = Trivia.None;

    /// <summary>The layout of the entries, if each has a line of its own.</summary>
    public FlowLines? Lines
    {
        get
        {
            string step = outerStep ?? "  ";
            if (_count == 0)
            {
                return source.StartsLine(node.End - 1) ? new FlowLines(source.Indentation(node.End - 1) + step, step) : null;
            }

            if (!OwnsLine(_count - 1))
            {
                return null;
            }

            var (inner, outer) = (source.Indentation(node.Entries[^1].Start), source.Indentation(node.ContentStart));
            return new FlowLines(inner, inner.Length > outer.Length ? inner[outer.Length..] : step);
        }
    }

    /// <summary>A line break that is safe here, for after a comment.</summary>
    private string Break =>
        field ??= source.NewLine + (Lines?.Indentation ?? new string(' ', source.Column(node.ContentStart) + 1));

    /// <summary>What usually goes between a comma and the next entry.</summary>
    private string Usual => field ??= Lines is not null ? Break : _count > 1 ? Split(_count - 1).Blanks : " ";

    /// <summary>What goes between the opening bracket and the first entry.</summary>
    private string Opening => _count == 0 ? Usual
        : OwnsLine(0) ? source.NewLine + source.Indentation(node.Entries[0].Start)
        : Split(0).Blanks;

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
            // Comments in empty brackets say what goes there, so they come first.
            _orphans = _count == 0 && !_started ? Split(0).Comments : _orphans;
            var own = index is null ? Trivia.None : Split(index.Value).Lead;
            text = Join(_started, own.HasComment || (_started && index > 0) ? own : new Trivia(_started ? Usual : Opening));
        }

        (_next, _started, _orphans) = (index + 1, true, Trivia.None);
        return text;
    }

    public string BeforeClosing()
    {
        if (_next == _count)
        {
            return source.Text[Range(_count)];
        }

        var last = Split(_count);
        string text = Join(_started && last.HasComma, _count == 0 ? new Trivia(last.Blanks) : last.Lead);
        return _started || !string.IsNullOrWhiteSpace(text) ? text : "";
    }

    /// <summary>Passes over an entry. Only the comment of a line that was all its own goes with it.</summary>
    public void Drop(int index)
    {
        var tail = node.Entries[index].IsMerge || !OwnsLine(index) ? Split(index + 1).Tail : Trivia.None;
        foreach (var kept in new[] { Split(index).Comments, tail }.Where(trivia => trivia.HasComment))
        {
            _orphans = Then(_orphans, kept);
        }
    }

    private bool OwnsLine(int index) => Split(index).Lead.StartsWithBreak;

    /// <summary>One after the other, on a new line if it has to be.</summary>
    private Trivia Then(Trivia first, Trivia second) => new(
        first.Text + (first.IsOpen && !second.StartsWithBreak ? Break + second.Text.TrimStart(' ', '\t') : second.Text),
        first.HasComment || second.HasComment,
        second.IsOpen);

    private string Join(bool hasComma, Trivia lead)
    {
        var comments = _next is { } gap ? Split(gap).Tail : Trivia.None;
        comments = _orphans.HasComment ? Then(comments, _orphans) : comments;

        // Within a line, a comment stays on its entry's side of the comma.
        string comma = hasComma ? "," : "";
        return comments is { HasComment: true, IsInLine: true } && !lead.StartsWithBreak
            ? comments.Text + comma + lead.Text
            : comma + Then(comments, lead).Text;
    }

    private Range Range(int gap)
    {
        int start = gap == 0 ? node.ContentStart + 1 : node.Entries[gap - 1].Value.End;
        int end = gap == _count ? node.End - 1 : node.Entries[gap].Start;
        return start..end;
    }

    private Gap Split(int gap) => Gap.Of(source, Range(gap).Start.Value, Range(gap).End.Value, isLast: gap > 0 && gap == _count);
}
