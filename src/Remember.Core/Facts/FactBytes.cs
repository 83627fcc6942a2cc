using System.Runtime.InteropServices;

namespace Remember.Core.Facts;

/// <summary>Turns a fact into compact bytes and back, with nothing lost. It must hold no <see cref="LiveObject"/>.</summary>
internal static class FactBytes
{
    // A fact starts with one of these three or with its ScalarType, plus the flag if a deadline follows.
    private const byte Map = 1;
    private const byte List = 2;
    private const byte CaseSensitiveMap = 3;
    private const byte HasDeadline = 0x80;

    public static void Write(BinaryWriter writer, Fact fact)
    {
        byte kind = fact switch
        {
            FactMap map => map.CaseSensitive ? CaseSensitiveMap : Map,
            Scalar scalar => (byte)ScalarText.TypeOf(scalar.Value)!,
            _ => List,
        };
        writer.Write(fact.Deadline == Fact.Never ? kind : (byte)(kind | HasDeadline));
        if (fact.Deadline != Fact.Never)
        {
            writer.Write(fact.Deadline.Ticks);
        }

        switch (fact)
        {
            case FactMap map:
                WriteText(writer, map.TypeName);
                writer.Write7BitEncodedInt(map.Count);
                foreach (var (key, child) in map.Children)
                {
                    WriteText(writer, key);
                    Write(writer, child);
                }

                break;
            case FactList list:
                writer.Write7BitEncodedInt(list.Count);
                foreach (var element in list.Elements)
                {
                    Write(writer, element);
                }

                break;
            case Scalar { Value: { } value }:
                WriteText(writer, ScalarText.Format(value));
                break;
        }
    }

    public static Fact Read(BinaryReader reader)
    {
        byte first = reader.ReadByte();
        var deadline = (first & HasDeadline) == 0 ? Fact.Never : new DateTime(reader.ReadInt64(), DateTimeKind.Utc);
        int kind = first & ~HasDeadline;
        Fact fact = kind switch
        {
            Map or CaseSensitiveMap => ReadMap(reader, caseSensitive: kind == CaseSensitiveMap),
            List => new FactList([.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => Read(reader))]),
            (int)ScalarType.Null => Scalar.Null,
            _ => Scalar.Of(ScalarText.Parse((ScalarType)kind, ReadText(reader)!)),
        };
        return fact.WithDeadline(deadline);
    }

    /// <summary>Text is UTF-8, unless it may have half a surrogate pair, which only UTF-16 can hold.</summary>
    public static void WriteText(BinaryWriter writer, string? text)
    {
        if (text is null)
        {
            writer.Write((byte)TextKind.Null);
        }
        else if (text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF'))
        {
            writer.Write((byte)TextKind.Utf16);
            writer.Write7BitEncodedInt(text.Length);
            writer.Write(MemoryMarshal.AsBytes(text.AsSpan()));
        }
        else
        {
            writer.Write((byte)TextKind.Utf8);
            writer.Write(text);
        }
    }

    public static string? ReadText(BinaryReader reader) => (TextKind)reader.ReadByte() switch
    {
        TextKind.Null => null,
        TextKind.Utf8 => reader.ReadString(),
        _ => new string(MemoryMarshal.Cast<byte, char>(reader.ReadBytes(reader.Read7BitEncodedInt() * sizeof(char)))),
    };

    private static FactMap ReadMap(BinaryReader reader, bool caseSensitive)
    {
        string? typeName = ReadText(reader);
        var pairs = new Pair[reader.Read7BitEncodedInt()];
        for (int i = 0; i < pairs.Length; i++)
        {
            pairs[i] = new(ReadText(reader)!, Read(reader));
        }

        return new FactMap(pairs, caseSensitive, typeName);
    }

    private enum TextKind : byte
    {
        Null,
        Utf8,
        Utf16,
    }
}
