using Remember.Yaml.Reading;

namespace Remember.Yaml.Json;

/// <summary>Where a text stops being JSON, and how to mend the slip that is likely to be there.</summary>
internal sealed class JsonFault(int position, string cause) : Exception(cause)
{
    public int Position => position;

    /// <summary>For the character that the reader refused.</summary>
    public static JsonFault At(SourceText source, int position)
    {
        var before = source.Text.AsSpan(0, position);
        return new JsonFault(position, source.Text[position] switch
        {
            '\u2028' or '\u2029' or '\u00a0' or '\u200b' or '\ufeff' or '\u3000' or (< ' ' and not ('\r' or '\n' or '\t')) =>
                $"the invisible character U+{(int)source.Text[position]:X4} is not allowed here. Remove it.",
            _ when before.TrimEnd("0123456789abcdefABCDEF") is [.., '\\'] or [.., '\\', 'u'] =>
                "in JSON a backslash starts an escape. Double it, as in \"C:\\\\logs\".",
            '\r' or '\n' or '\t' =>
                "a quote or a word is not finished here. Within quotes, write a line break as \\n, a tab as \\t.",
            '/' when source.Text[position + 1] is '/' or '*' => "a comment cannot come between a key and its colon. Move it.",
            '`' when source.Text.AsSpan(position).StartsWith("```") => Errors.Fence,
            '"' or '{' or '[' or (>= '0' and <= '9') when before is [.., ' '] || !char.IsDigit(source.Text[position]) =>
                "a comma or a colon is missing before this.",
            '}' or ']' => "this bracket does not match, or a value is missing before it.",
            ',' => "a value or a colon is missing before this comma.",
            _ => "this is not JSON. Keys and text need double quotes, entries need commas, and a comment starts with // or /*.",
        });
    }

    /// <summary>For a text that ends too early.</summary>
    /// <param name="position">How far it could be read.</param>
    /// <param name="bracket">Where the innermost bracket that is still open is.</param>
    public static JsonFault CutShort(SourceText source, int position, int? bracket)
    {
        int comment = source.Text.IndexOf("/*", position, StringComparison.Ordinal);
        return comment >= 0 ? new JsonFault(comment, "the comment that opens here is not closed. End it with */.")
            : bracket is { } open ? new JsonFault(open, $"the {source.Text[open]} that opens here is not closed.")
            : At(source, position);
    }
}
