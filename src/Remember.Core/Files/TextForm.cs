using System.Text;

namespace Remember.Core.Files;

/// <summary>The encoding of a text file: that of its byte-order mark, or the one that the user named, or else UTF-8.</summary>
/// <param name="Encoding">It throws <see cref="DecoderFallbackException"/> for bytes that are no character.</param>
/// <param name="IsMarked">Whether the file starts with a byte-order mark.</param>
internal sealed record TextForm(Encoding Encoding, bool IsMarked)
{
    public const string HowToName =
        "Save the file as UTF-8, or name its encoding with the option Encoding (for Import-Memory, -Encoding).";

    public ReadOnlySpan<byte> Mark => IsMarked ? Encoding.Preamble : [];

    /// <summary>The cause of an error, for bytes that are no character.</summary>
    public string NotText => $"it has bytes that are not {Encoding.WebName}. {HowToName}";

    /// <summary>Leaves the stream at its first character.</summary>
    public static TextForm Of(Stream file, Encoding? named)
    {
        using var reader = new StreamReader(file, Encodings.Utf8, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
        bool isEmpty = reader.Peek() < 0;
        bool isMarked = reader.CurrentEncoding != Encodings.Utf8;
        var encoding = (Encoding)(isMarked ? reader.CurrentEncoding : named ?? Encodings.Utf8).Clone();
        encoding.DecoderFallback = DecoderFallback.ExceptionFallback;
        file.Position = isMarked ? encoding.Preamble.Length : 0;

        // A new file gets a mark if the named encoding has one.
        return new TextForm(encoding, isMarked || isEmpty);
    }

    public bool CanEncode(string text) =>
        Encoding is UTF8Encoding || Ascii.IsValid(text) || Encoding.GetString(Encoding.GetBytes(text)) == text;
}
