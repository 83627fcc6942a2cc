using System.Text;

namespace Remember.Yaml.Json;

/// <summary>Text as the bytes that the JSON reader takes, and the way back from its offsets to positions in the text.</summary>
internal sealed class Utf8Text
{
    private int _offset;
    private int _position;

    public Utf8Text(string text)
    {
        // The reader counts only line feeds as the ends of lines.
        Bytes = Encoding.UTF8.GetBytes(text);
        Bytes.AsSpan().Replace((byte)'\r', (byte)'\n');
    }

    public byte[] Bytes { get; }

    /// <summary>It counts on from the last offset, so offsets must come in order.</summary>
    public int Position(long offset)
    {
        _position += Encoding.UTF8.GetCharCount(Bytes.AsSpan(_offset..(int)offset));
        _offset = (int)offset;
        return _position;
    }

    /// <summary>The position of a place as the reader's errors give it. Both numbers count from 0.</summary>
    public int Position(long line, long byteInLine)
    {
        int start = 0;
        for (; line > 0; line--)
        {
            start += Bytes.AsSpan(start).IndexOf((byte)'\n') + 1;
        }

        return Encoding.UTF8.GetCharCount(Bytes, 0, (int)Math.Min(start + byteInLine, Bytes.Length - 1));
    }
}
