using System.Text;
using System.Text.Unicode;

namespace Remember.Core.Files;

/// <summary>The form in which a text file was saved. Every text file that is read gets its encoding here.</summary>
/// <param name="Encoding">One that fits every byte of the file.</param>
/// <param name="IsMarked">Whether the file starts with a byte-order mark.</param>
/// <param name="IsGuess">Whether the encoding was taken for want of a better one.</param>
/// <param name="Warning">What to tell the reader if the encoding is in doubt.</param>
internal sealed record TextForm(Encoding Encoding, bool IsMarked, bool IsGuess = false, string? Warning = null)
{
    private const int Windows1252 = 1252;
    private const string HowToName = "the option Encoding (for Import-Memory, -Encoding)";

    /// <summary>Makes the error for a place in a file, in the words of whoever reads it.</summary>
    public delegate MemoryException Refusal(int line, int column, string cause);

    public ReadOnlySpan<byte> Mark => IsMarked ? Encoding.Preamble : [];

    /// <summary>Goes through a file of any size without keeping it, and leaves the stream at its first character.</summary>
    /// <param name="named">The encoding that the user gave. Only a byte-order mark overrides it.</param>
    /// <param name="refuse">Makes the error for bytes that fit no character, and would be saved as other bytes.</param>
    public static TextForm Of(string path, Stream file, Encoding? named, Refusal refuse, CancellationToken stopping)
    {
        Span<byte> head = stackalloc byte[4];
        head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        var marked = ByMark(head);
        var known = marked ?? named ?? ByZeros(head);
        var form = new TextForm(known ?? Encodings.Utf8, marked is not null || (head.IsEmpty && named?.Preamble.Length > 0));
        var scan = new ByteScan(file, head.IsEmpty ? 0 : form.Mark.Length, stopping);
        long? damage = scan.FirstInvalid(form.Encoding);
        if (damage is not null && known is null)
        {
            // UTF-8's accents and dashes are nonsense as Windows-1252, so a file that has them is a mixture.
            form = Guess(path);
            damage = scan.FirstUtf8Sequence();
        }
        else if (marked is null && named is { } given && !IsUnicode(given) && scan.IsUtf8BeyondAscii())
        {
            string doubt = $"{path} looks like UTF-8, but was read as {given.WebName}.";
            form = form with { Warning = $"{doubt} If its text is wrong, leave out {HowToName}." };
        }

        if (damage is { } offset)
        {
            var (line, column) = scan.Locate(offset, form.Encoding);
            throw refuse(line, column, marked is null && named is not null
                ? $"this is not text in the encoding {named.WebName}. Correct {HowToName}."
                : "the file is not in one encoding throughout. Check its accented letters, and save it as UTF-8."
                    + (form.IsGuess ? $" If it is all in one code page, name that with {HowToName}." : ""));
        }

        scan.Rewind();
        return form;
    }

    /// <summary>Whether the encoding has all these characters, and they would not make the file pass for UTF-8.</summary>
    public bool CanEncode(string text)
    {
        if (IsUnicode(Encoding) || Ascii.IsValid(text))
        {
            return true;
        }

        byte[] bytes = Encoding.GetBytes(text);
        return Encoding.GetString(bytes) == text && !Utf8.IsValid(bytes)
            && !(IsGuess && new ByteScan(new MemoryStream(bytes), 0, default).FirstUtf8Sequence() is not null);
    }

    /// <summary>The rest of a file as UTF-8, converted as it is read.</summary>
    public Stream AsUtf8(Stream file) =>
        Encoding is UTF8Encoding ? file : Encoding.CreateTranscodingStream(file, Encoding, Encodings.Utf8);

    private static bool IsUnicode(Encoding encoding) => encoding is UTF8Encoding or UnicodeEncoding or UTF32Encoding;

    private static TextForm Guess(string path) => new(
        Encodings.CodePage(Windows1252),
        IsMarked: false,
        IsGuess: true,
        $"{path} is not UTF-8, so it was read as Windows-1252. If its text is wrong, name its encoding with {HowToName}.");

    private static Encoding? ByMark(ReadOnlySpan<byte> head) => head switch
    {
        [0, 0, 0xFE, 0xFF] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => null,
    };

    /// <summary>Without a mark, a wide encoding shows in the zero bytes of the first character.</summary>
    private static Encoding? ByZeros(ReadOnlySpan<byte> head) => head switch
    {
        [0, 0, 0, not 0] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [not 0, 0, 0, 0] => Encoding.UTF32,
        [0, not 0, ..] => Encoding.BigEndianUnicode,
        [not 0, 0, ..] => Encoding.Unicode,
        _ => null,
    };
}
