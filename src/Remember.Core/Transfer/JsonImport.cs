using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using Remember.Core.Files;

namespace Remember.Core.Transfer;

/// <summary>Reads JSON as a walk, a buffer at a time. Comments and trailing commas are allowed.</summary>
internal sealed class JsonImport
{
    private static readonly FactList EmptyList = new();

    /// <summary>For each array that is open, the index of its next element. For each object, null.</summary>
    private readonly Stack<int?> _open = [];

    private JsonReaderState _state = new(
        new() { MaxDepth = int.MaxValue, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });

    private string _key = "";

    /// <exception cref="JsonException">The text is not JSON.</exception>
    public static Fact Read(string text) => TreeBuilder.Build(Walk(new MemoryStream(Encoding.UTF8.GetBytes(text))))!;

    /// <param name="utf8">The text, without a byte-order mark.</param>
    /// <exception cref="JsonException">The text is not JSON.</exception>
    /// <exception cref="InvalidOperationException">A string in it is not valid Unicode.</exception>
    public static IEnumerable<Visit> Walk(Stream utf8)
    {
        var import = new JsonImport();
        byte[] buffer = new byte[64 * 1024];
        var visits = new List<Visit>();
        for (int kept = 0, filled = buffer.Length; filled == buffer.Length;)
        {
            if (kept == buffer.Length)
            {
                // One value fills the buffer.
                int size = kept <= Limits.ValueSize ? kept * 2 : throw Limits.ValueTooLarge(new Que(import._key));
                Array.Resize(ref buffer, Math.Min(size, Limits.ValueSize + 1));
            }

            filled = kept + utf8.ReadAtLeast(buffer.AsSpan(kept), buffer.Length - kept, throwOnEndOfStream: false);
            int used = import.Parse(buffer.AsSpan(0, filled), isLast: filled < buffer.Length, visits);
            kept = filled - used;
            Array.Copy(buffer, used, buffer, 0, kept);
            foreach (var visit in visits)
            {
                yield return visit;
            }

            visits.Clear();
        }
    }

    /// <summary>The reader's own message without its position, or a hint for a common slip.</summary>
    public static string CauseOf(JsonException error) => "this is not JSON. " + error.Message.Split(" LineNumber:")[0] switch
    {
        ['\'', '`', ..] => Errors.Fence,
        var report when report.StartsWith("'0x00'", StringComparison.Ordinal) => TextForm.HowToName,
        var report when report.Contains("escapable", StringComparison.Ordinal) => @"Double each backslash, as in C:\\logs.",

        // For a misspelt word, the reader quotes all the rest of the file, which may hold a password.
        var report when report.Split("' is an invalid JSON literal. ") is [_, .., var expected] =>
            $"{expected} Text needs double quotes.",
        var report => report,
    };

    private static Fact Start(ref Utf8JsonReader json) => json.TokenType switch
    {
        JsonTokenType.StartObject => FactMap.Empty(),
        JsonTokenType.StartArray => EmptyList,
        JsonTokenType.String => new Scalar(json.GetString()),
        JsonTokenType.Number => new Scalar(Number(ref json)),
        JsonTokenType.Null => Scalar.Null,
        _ => Scalar.Of(json.GetBoolean()),
    };

    /// <summary>The plainest type that holds the number exactly.</summary>
    private static object Number(ref Utf8JsonReader json)
    {
        if (json.TryGetInt32(out int small))
        {
            return small;
        }

        if (json.TryGetInt64(out long large))
        {
            return large;
        }

        string text = Encoding.UTF8.GetString(json.ValueSpan);
        if (BigInteger.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole))
        {
            return whole;
        }

        double real = json.GetDouble();
        if (ScalarText.Format(real) != text && json.TryGetDecimal(out decimal exact) && ScalarText.Format(exact) == text)
        {
            return exact;
        }

        return double.IsFinite(real)
            ? real
            : throw new JsonException($"The number {Quoting.Cut(text, 40)} is too large. Quote it to keep it as text.");
    }

    /// <summary>Takes all the whole tokens, and tells how many bytes those were.</summary>
    private int Parse(ReadOnlySpan<byte> bytes, bool isLast, List<Visit> visits)
    {
        var json = new Utf8JsonReader(bytes, isLast, _state);
        while (json.Read())
        {
            if (json.TokenType == JsonTokenType.PropertyName)
            {
                _key = json.GetString()!;
            }
            else if (json.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray)
            {
                _open.Pop();
            }
            else
            {
                visits.Add(Enter(Start(ref json)));
            }
        }

        _state = json.CurrentState;
        return (int)json.BytesConsumed;
    }

    private Visit Enter(Fact fact)
    {
        int depth = _open.Count <= Limits.Depth ? _open.Count : throw Limits.TooDeep(Que.Root);
        if (_open.TryPeek(out int? next) && next is { } index)
        {
            _key = Que.KeyOf(index);
            _open.Push(_open.Pop() + 1);
        }

        if (fact is not Scalar)
        {
            _open.Push(fact is FactList ? 0 : null);
        }

        return new Visit(depth, _key, fact, Opens: fact is not Scalar);
    }
}
