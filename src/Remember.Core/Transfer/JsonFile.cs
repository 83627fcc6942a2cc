using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Remember.Core.Facts;

namespace Remember.Core.Transfer;

/// <summary>Facts as JSON. Numbers keep their exact value; whatever JSON has no type for is text.</summary>
internal static class JsonFile
{
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    public static ReadOnlyMemory<byte> Write(Fact fact)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(buffer, options))
        {
            Write(json, fact);
        }

        buffer.Write("\n"u8);
        return buffer.WrittenMemory;
    }

    /// <exception cref="JsonException">The text is not JSON.</exception>
    public static Fact Read(string text)
    {
        using var document = JsonDocument.Parse(
            text, new() { MaxDepth = Limits.Depth + 1, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        return Read(document.RootElement);
    }

    private static void Write(Utf8JsonWriter json, Fact fact)
    {
        switch (fact)
        {
            case FactMap:
                json.WriteStartObject();
                foreach (var (key, child) in fact.Children)
                {
                    json.WritePropertyName(Whole(key));
                    Write(json, child);
                }

                json.WriteEndObject();
                break;
            case FactList list:
                json.WriteStartArray();
                foreach (var element in list.Elements)
                {
                    Write(json, element);
                }

                json.WriteEndArray();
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

    private static Fact Read(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => ReadObject(element),
        JsonValueKind.Array => new FactList([.. element.EnumerateArray().Select(Read)]),
        JsonValueKind.String => new Scalar(element.GetString()),
        JsonValueKind.Number => new Scalar(Number(element)),
        JsonValueKind.Null => Scalar.Null,
        _ => new Scalar(element.GetBoolean()),
    };

    private static FactMap ReadObject(JsonElement element)
    {
        var pairs = element.EnumerateObject().Select(pair => KeyValuePair.Create(pair.Name, Read(pair.Value)));
        return FactMap.OfAnyCase([.. pairs], typeName: null, out string? twin)
            ?? throw new JsonException($"An object has the key {Quoting.Key(twin!)} twice.");
    }

    /// <summary>The plainest type that holds the number exactly.</summary>
    private static object Number(JsonElement element)
    {
        if (element.TryGetInt32(out int small))
        {
            return small;
        }

        if (element.TryGetInt64(out long large))
        {
            return large;
        }

        string text = element.GetRawText();
        if (BigInteger.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole))
        {
            return whole;
        }

        double real = element.GetDouble();
        if (ScalarText.Format(real) != text && element.TryGetDecimal(out decimal exact) && ScalarText.Format(exact) == text)
        {
            return exact;
        }

        return double.IsFinite(real)
            ? real
            : throw new JsonException($"The number {Quoting.Cut(text, 40)} is too large. Quote it to keep it as text.");
    }
}
