using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>The text between two entries in brackets, or between an entry and a bracket, without its comma.</summary>
/// <param name="Tail">What belongs to the entry before: all up to the end of its line or, within a line, up to the comma.</param>
/// <param name="Comments">What belongs to the entry after, as far as the end of the last comment.</param>
/// <param name="Blanks">The rest.</param>
internal readonly record struct Gap(Trivia Tail, Trivia Comments, string Blanks, bool HasComma)
{
    /// <summary>All that goes before the entry after.</summary>
    public Trivia Lead => new(Comments.Text + Blanks, Comments.HasComment);

    /// <param name="isLast">Whether it lies between an entry and the closing bracket.</param>
    public static Gap Of(SourceText source, int start, int end, bool isLast)
    {
        string text = source.Text;
        List<(int Start, int End)> comments = [];
        var (comma, lineEnd) = (-1, -1);
        for (int at = start; at < end; at++)
        {
            if (text[at] == source.CommentMark)
            {
                comments.Add((at, source.CommentEnd(at)));
                at = comments[^1].End - 1;
            }
            else
            {
                comma = text[at] == ',' ? at : comma;
                lineEnd = lineEnd < 0 && text[at] is '\r' or '\n' ? at : lineEnd;
            }
        }

        int CommentsEnd(int from, int limit) =>
            comments.LastOrDefault(c => c.Start >= from && c.Start < limit, (Start: 0, End: from)).End;
        string Slice(int from, int to) => comma >= from && comma < to ? text[from..to].Remove(comma - from, 1) : text[from..to];
        Trivia Part(int from, int to) => new(
            Slice(from, to),
            comments.Exists(c => c.Start >= from && c.Start < to),
            from < to && comments.Exists(c => c.End == to && !text.AsSpan(c.Start).StartsWith("/*")));

        int tailEnd = lineEnd >= 0 ? lineEnd : CommentsEnd(start, isLast ? end : comma);
        int commentsEnd = CommentsEnd(tailEnd, end);
        return new Gap(Part(start, tailEnd), Part(tailEnd, commentsEnd), Slice(commentsEnd, end), comma >= 0);
    }
}

/// <summary>Blanks and comments from between brackets.</summary>
/// <param name="IsOpen">Whether it ends in a comment that would take in whatever came next on its line.</param>
internal readonly record struct Trivia(string Text, bool HasComment = false, bool IsOpen = false)
{
    public static Trivia None => new("");

    public bool StartsWithBreak => Text is ['\r' or '\n', ..];

    public bool IsInLine => !IsOpen && !Text.AsSpan().ContainsAny('\r', '\n');
}
