using System.Text;

namespace Remember.Core.Files;

/// <summary>Searches the bytes of a file a piece at a time. Offsets count from <paramref name="start"/>.</summary>
internal sealed class ByteScan(Stream file, int start, CancellationToken stopping)
{
    private readonly byte[] _buffer = new byte[Math.Clamp(file.Length, 1, 16 * 1024)];

    public void Rewind() => file.Position = start;

    /// <summary>Where the first bytes are that are no character in an encoding.</summary>
    public long? FirstInvalid(Encoding encoding)
    {
        var strict = (Encoding)encoding.Clone();
        strict.DecoderFallback = DecoderFallback.ExceptionFallback;
        var (decoder, chars, offset) = (strict.GetDecoder(), new char[encoding.GetMaxCharCount(_buffer.Length)], 0L);
        try
        {
            foreach (var piece in Pieces())
            {
                decoder.GetChars(piece, chars, flush: false);
                offset += piece.Count;
            }

            decoder.GetChars([], chars, flush: true);
            return null;
        }
        catch (DecoderFallbackException error)
        {
            return Math.Max(0, offset + error.Index);
        }
    }

    /// <summary>Where the first of UTF-8's Western letters, dashes, quotation marks or euro signs is.</summary>
    public long? FirstUtf8Sequence()
    {
        var (third, second, offset) = (0, 0, 0L);
        foreach (var piece in Pieces())
        {
            foreach (byte last in piece)
            {
                if (last is >= 0x80 and <= 0xBF && (third, second) is (_, 0xC3) or (0xE2, 0x80 or 0x82))
                {
                    return offset - (second == 0xC3 ? 1 : 2);
                }

                (third, second, offset) = (second, last, offset + 1);
            }
        }

        return null;
    }

    public bool IsUtf8BeyondAscii() => Pieces().Any(piece => !Ascii.IsValid(piece)) && FirstInvalid(Encodings.Utf8) is null;

    public (int Line, int Column) Locate(long offset, Encoding encoding)
    {
        var (decoder, chars) = (encoding.GetDecoder(), new char[encoding.GetMaxCharCount(_buffer.Length)]);
        var (line, column) = (1, 1);
        foreach (var piece in Pieces().TakeWhile(_ => offset > 0))
        {
            var text = chars.AsSpan(0, decoder.GetChars(piece[..(int)Math.Min(piece.Count, offset)], chars, flush: false));
            int lastBreak = text.LastIndexOf('\n');
            (line, column) = (line + text.Count('\n'), lastBreak < 0 ? column + text.Length : text.Length - lastBreak);
            offset -= piece.Count;
        }

        return (line, column);
    }

    private IEnumerable<ArraySegment<byte>> Pieces()
    {
        Rewind();
        while (file.Read(_buffer) is > 0 and int count)
        {
            stopping.ThrowIfCancellationRequested();
            yield return new ArraySegment<byte>(_buffer, 0, count);
        }
    }
}
