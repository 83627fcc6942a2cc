using System.Text;
using System.Text.Unicode;
using Remember.Core;

namespace Remember.Yaml.Reading;

/// <summary>The text of a file, its lines, and the form in which it was saved.</summary>
internal sealed class SourceText
{
    private const int Windows1252 = 1252;

    private readonly Encoding _encoding;
    private readonly bool _marked;
    private readonly bool _unterminated;

    private SourceText(string path, string text, Encoding encoding, bool marked)
    {
        (Path, _encoding, _marked) = (path, encoding, marked);
        int firstBreak = text.AsSpan().IndexOfAny('\r', '\n');
        NewLine = text.AsSpan(Math.Max(firstBreak, 0)) switch
        {
            ['\r', '\n', ..] => "\r\n",
            ['\r', ..] => "\r",
            _ => "\n",
        };
        _unterminated = text.Length > 0 && text[^1] is not ('\r' or '\n');
        Text = _unterminated ? text + NewLine : text;
    }

    public string Path { get; }

    /// <summary>Every line ends with a break here, even if the last one does not in the file.</summary>
    public string Text { get; }

    public string NewLine { get; }

    public static SourceText Decode(string path, ReadOnlySpan<byte> bytes)
    {
        var encoding = Detect(bytes);
        bool marked = encoding.Preamble.Length > 0 && bytes.StartsWith(encoding.Preamble);
        bytes = marked ? bytes[encoding.Preamble.Length..] : bytes;
        var source = new SourceText(path, encoding.GetString(bytes), encoding, marked);

        // A byte that fits no character would be saved as another. UTF-8's accents and dashes are nonsense as Windows-1252.
        bool isLegacy = encoding.CodePage == Windows1252;
        int damage = isLegacy ? FirstUtf8Sequence(bytes) : source.Text.IndexOf('\ufffd');
        if (damage >= 0 && (isLegacy || !bytes.SequenceEqual(encoding.GetBytes(encoding.GetString(bytes)))))
        {
            throw source.Invalid(
                damage, "the file is not in one encoding throughout. Check its accents, and save it as UTF-8.");
        }

        return source;
    }

    /// <summary>Other text in this file's form.</summary>
    /// <param name="text">Lines that all end with a break.</param>
    /// <param name="needsLastBreak">Whether the last break is part of a value.</param>
    public byte[] Encode(string text, bool needsLastBreak)
    {
        var content = text.AsSpan();
        var cut = content.TrimEnd("\r\n");
        if (_unterminated && !needsLastBreak && content[cut.Length..] is "\n" or "\r\n" or "\r")
        {
            content = cut;
        }

        var mark = _marked ? _encoding.Preamble : [];
        byte[] bytes = new byte[mark.Length + _encoding.GetByteCount(content)];
        mark.CopyTo(bytes);
        _encoding.GetBytes(content, bytes.AsSpan(mark.Length));
        return bytes;
    }

    /// <summary>Whether the encoding has all these characters, and they would not make the file pass for UTF-8.</summary>
    public bool CanEncode(string text)
    {
        if (_encoding.CodePage != Windows1252 || Ascii.IsValid(text))
        {
            return true;
        }

        byte[] bytes = _encoding.GetBytes(text);
        return _encoding.GetString(bytes) == text && !Utf8.IsValid(bytes) && FirstUtf8Sequence(bytes) < 0;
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
            if (Text[at] == '#' && Text[at - 1] is ' ' or '\t' or '\r' or '\n')
            {
                yield return at;
                at = LineEnd(at);
            }
        }
    }

    /// <summary>A comment, with the blanks before it.</summary>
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

    /// <summary>Without a mark, YAML tells the wide encodings by the zero bytes of the first character.</summary>
    private static Encoding Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Legacy(),
    };

    // Apart, so that only a file that needs the code pages loads them.
    private static Encoding Legacy() => CodePagesEncodingProvider.Instance.GetEncoding(Windows1252)!;

    private static int FirstUtf8Sequence(ReadOnlySpan<byte> bytes)
    {
        for (int i = 0; i < bytes.Length; i++)
        {
            if (bytes[i..] is [0xC3, >= 0x80 and <= 0xBF, ..] or [0xE2, 0x80 or 0x82, >= 0x80 and <= 0xBF, ..])
            {
                return i;
            }
        }

        return -1;
    }
}
