using System.Collections;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace RememberModule.Values;

/// <summary>Recognises what scripts read or wrote as protected facts, in case a block's output or error has it.</summary>
internal static class OpenedValues
{
    public const string Masked = "(protected)";

    private const int DeepestLook = 4;
    private const int MostRecent = 1000;

    /// <summary>Shorter text is masked only as a whole word, or little of a message would be left.</summary>
    private const int Distinctive = 6;

    private static readonly ConditionalWeakTable<string, object?> Known = [];

    /// <summary>An error can outlive the string that it quotes, so the latest are kept.</summary>
    private static readonly Queue<string> Recent = new();

    private static volatile bool s_any;

    public static Fact Note(Fact opened)
    {
        // Empty text is one object, shared with values that are no secret. Small numbers are everywhere.
        if (opened is Scalar { Value: not (null or bool) and var value } && ScalarText.Format(value) is var text
            && text.Length >= (value is string ? 1 : 4))
        {
            Known.AddOrUpdate(text, null);
            s_any = true;
            lock (Recent)
            {
                Recent.Enqueue(text);
                _ = Recent.Count > MostRecent && Recent.TryDequeue(out _);
            }
        }

        foreach (var (_, child) in opened.Unordered)
        {
            Note(child);
        }

        return opened;
    }

    /// <summary>A script's text, such as an error's message, without the protected values that it quotes.</summary>
    public static string Mask(string text) => !s_any ? text : Known
        .Select(known => known.Key)
        .Where(secret => text.Contains(secret, StringComparison.Ordinal))
        .Distinct()
        .OrderByDescending(secret => secret.Length)
        .ToList() is { Count: > 0 } quoted
        ? Regex.Replace(text, string.Join('|', quoted.Select(Pattern)), Masked)
        : text;

    /// <summary>A test for text that is one of the very strings, or quotes a distinctive one. Null if there are none.</summary>
    public static Func<string, bool>? Finder()
    {
        if (!s_any)
        {
            return null;
        }

        string[] secrets = [.. Known.Select(known => known.Key).Where(text => text.Length >= Distinctive).Distinct()];
        return text =>
            Known.TryGetValue(text, out _) || Array.Exists(secrets, secret => text.Contains(secret, StringComparison.Ordinal));
    }

    /// <summary>Whether a value has one of the very strings that were opened.</summary>
    public static bool AreIn(object? value) => s_any && AreIn(value, DeepestLook);

    private static string Pattern(string secret) =>
        secret.Length < Distinctive ? $@"(?<!\w){Regex.Escape(secret)}(?!\w)" : Regex.Escape(secret);

    private static bool AreIn(object? value, int levels) => Ques.Unwrap(value) is string text
        ? Known.TryGetValue(text, out _)
        : levels > 0 && Parts(value).Cast<object?>().Any(part => AreIn(part, levels - 1));

    private static IEnumerable Parts(object? value) => Ques.Unwrap(value) switch
    {
        IDictionary map => map.Values,
        PSCustomObject => ((PSObject)value!).Properties.OfType<PSNoteProperty>().Select(property => property.Value),
        object?[] list => list,
        _ => Array.Empty<object>(),
    };
}
