using System.Text;
using Remember.Core.Files;

namespace Remember.Yaml.Reading;

/// <summary>The text of a file, its lines, and the form in which it was saved.</summary>
internal sealed class SourceText
{
    private SourceText(string path, string text, TextForm form)
    {
        (Path, Form) = (path, form);
        int firstBreak = text.AsSpan().IndexOfAny('\r', '\n');
        NewLine = text.AsSpan(Math.Max(firstBreak, 0)) switch
        {
            ['\r', '\n', ..] => "\r\n",
            ['\r', ..] => "\r",
            _ => "\n",
        };
        IsUnterminated = text.Length > 0 && text[^1] is not ('\r' or '\n');
        Text = IsUnterminated ? text + NewLine : text;
    }

    public string Path { get; }

    /// <summary>Every line ends with a break here, even if the last one does not in the file.</summary>
    public string Text { get; }

    public string NewLine { get; }

    /// <summary>Whether the last line has no break in the file.</summary>
    public bool IsUnterminated { get; }

    public TextForm Form { get; }

    /// <summary>Whether the text has been read as JSON, where comments start with a slash.</summary>
    public bool IsJson { get; set; }

    /// <summary>The character with which a comment starts.</summary>
    public char CommentMark => IsJson ? '/' : '#';

    public static SourceText Decode(string path, byte[] bytes, Encoding? named)
    {
        using var file = new MemoryStream(bytes);
        var form = TextForm.Of(file, named);
        var content = bytes.AsSpan((int)file.Position);
        try
        {
            return new SourceText(path, form.Encoding.GetString(content), form);
        }
        catch (DecoderFallbackException error)
        {
            var before = content[..Math.Clamp(error.Index, 0, content.Length)];
            int column = before.Length - before.LastIndexOf((byte)'\n');
            throw YamlErrors.Invalid(path, before.Count((byte)'\n') + 1, column, form.NotText);
        }
    }

    /// <summary>Other text in this file's form.</summary>
    /// <param name="text">Lines that all end with a break.</param>
    /// <param name="needsLastBreak">Whether the last break is part of a value.</param>
    public byte[] Encode(string text, bool needsLastBreak)
    {
        var content = text.AsSpan();
        var cut = content.TrimEnd("\r\n");
        if (IsUnterminated && !needsLastBreak && content[cut.Length..] is "\n" or "\r\n" or "\r")
        {
            content = cut;
        }

        var mark = Form.Mark;
        byte[] bytes = new byte[mark.Length + Form.Encoding.GetByteCount(content)];
        mark.CopyTo(bytes);
        Form.Encoding.GetBytes(content, bytes.AsSpan(mark.Length));
        return bytes;
    }

    public int LineStart(int position) => Text.AsSpan(0, position).LastIndexOfAny('\r', '\n') + 1;

    /// <summary>Where the break that ends this line is.</summary>
    public int LineEnd(int position) =>
        Text.AsSpan(position).IndexOfAny('\r', '\n') is >= 0 and int at ? position + at : Text.Length;

    public int NextLine(int position)
    {
        int end = LineEnd(position);
        return Math.Min(Text.Length, end + (Text.AsSpan(end).StartsWith("\r\n") ? 2 : 1));
    }

    /// <summary>Where the line before the one that starts here starts.</summary>
    public int PreviousLine(int line) => LineStart(line - (Text.AsSpan(0, line).EndsWith("\r\n") ? 2 : 1));

    public bool IsBlank(int line) => Text.AsSpan(line).TrimStart(" \t") is ['\r' or '\n', ..];

    public bool IsComment(int line) => Text.AsSpan(line).TrimStart(" \t") is ['#', ..];

    /// <summary>Where each comment starts, in a stretch that has no scalar in it.</summary>
    public IEnumerable<int> Comments(int start, int end)
    {
        for (int at = start; at < end; at++)
        {
            if (Text[at] == CommentMark && (IsJson || Text[at - 1] is ' ' or '\t' or '\r' or '\n'))
            {
                yield return at;
                at = CommentEnd(at) - 1;
            }
        }
    }

    /// <summary>Just after the last character of the comment that starts here.</summary>
    public int CommentEnd(int start) =>
        Text.AsSpan(start).StartsWith("/*") ? Text.IndexOf("*/", start + 2, StringComparison.Ordinal) + 2 : LineEnd(start);

    /// <summary>A comment and the rest of its line, with the blanks before it.</summary>
    public string CommentAt(int position) => Text[Text.AsSpan(0, position).TrimEnd(" \t").Length..LineEnd(position)];

    public int Column(int position) => position - LineStart(position);

    /// <summary>Whether only indentation comes before this position on its line.</summary>
    public bool StartsLine(int position) => Text.AsSpan(0, position).TrimEnd(" \t") is [] or [.., '\r' or '\n'];

    /// <summary>The blanks with which this line starts.</summary>
    public string Indentation(int position)
    {
        var rest = Text.AsSpan(LineStart(position));
        return rest[..^rest.TrimStart(" \t").Length].ToString();
    }

    /// <summary>Whether a block scalar's header has the plus that makes the blank lines after it part of its value.</summary>
    public bool KeepsBlankLines(YamlNode scalar) =>
        Text.AsSpan(scalar.ContentStart + 1) is ['+', ..] or [>= '1' and <= '9', '+', ..];

    public int LineNumber(int position) => Text.AsSpan(0, position).Count(NewLine[^1]) + 1;

    public MemoryException Invalid(int position, string cause) =>
        YamlErrors.Invalid(Path, LineNumber(position), Column(position) + 1, cause);
}
