using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Remember.Core.Transfer;

/// <summary>Writes a walk as JSON. Numbers keep their exact value; whatever JSON has no type for is text.</summary>
internal static class JsonExport
{
    private const int BufferSize = 64 * 1024;
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    /// <exception cref="ArgumentException">JSON cannot hold some of the text.</exception>
    public static void Write(Stream file, IEnumerable<Visit> walk)
    {
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(file, options))
        {
            var open = new Stack<Fact>();
            foreach (var visit in walk.SelectMany(step => step.OpenedTo(int.MaxValue)))
            {
                CloseTo(visit.Depth, open, json);
                if (open.TryPeek(out var parent) && parent is FactMap)
                {
                    json.WritePropertyName(Whole(visit.Key));
                }

                WriteStart(visit.Fact, json);
                if (visit.Opens)
                {
                    open.Push(visit.Fact);
                }

                if (json.BytesPending > BufferSize)
                {
                    json.Flush();
                }
            }

            CloseTo(0, open, json);
        }

        file.Write("\n"u8);
    }

    private static void CloseTo(int depth, Stack<Fact> open, Utf8JsonWriter json)
    {
        while (open.Count > depth)
        {
            if (open.Pop() is FactMap)
            {
                json.WriteEndObject();
            }
            else
            {
                json.WriteEndArray();
            }
        }
    }

    private static void WriteStart(Fact fact, Utf8JsonWriter json)
    {
        switch (fact)
        {
            case FactMap:
                json.WriteStartObject();
                break;
            case FactList:
                json.WriteStartArray();
                break;
            case Scalar { Value: var value } when Literal(value) is { } literal:
                // Unlike WriteRawValue, an element is indented like any other value.
                using (var parsed = JsonDocument.Parse(literal))
                {
                    parsed.WriteTo(json);
                }

                break;
            case Scalar { Value: { } value }:
                json.WriteStringValue(Whole(ScalarText.Display(value)));
                break;
        }
    }

    /// <summary>The text of a null, a truth value or a finite number.</summary>
    private static string? Literal(object? value) => ScalarText.TypeOf(value) switch
    {
        ScalarType.Null => "null",
        ScalarType.Boolean => value is true ? "true" : "false",
        >= ScalarType.SByte and <= ScalarType.Decimal => IfFinite(ScalarText.Format(value!)),
        _ => null,
    };

    private static string? IfFinite(string number) => char.IsDigit(number[^1]) ? number : null;

    /// <summary>The writer would put U+FFFD in place of half a surrogate pair; this throws instead.</summary>
    private static string Whole(string text)
    {
        StrictUtf8.GetByteCount(text);
        return text;
    }
}
