using System.Collections;
using System.Runtime.CompilerServices;

namespace RememberModule.Values;

/// <summary>Recognises the very strings that scripts got from protected facts, in case one is in a block's output.</summary>
internal static class OpenedValues
{
    private const int DeepestLook = 4;

    private static readonly ConditionalWeakTable<string, object?> Known = [];
    private static volatile bool s_any;

    public static Fact Note(Fact opened)
    {
        // Empty text is one object, shared with values that are no secret.
        if (opened is Scalar { Value: string { Length: > 0 } text })
        {
            Known.AddOrUpdate(text, null);
            s_any = true;
        }

        foreach (var (_, child) in opened.Unordered)
        {
            Note(child);
        }

        return opened;
    }

    public static bool AreIn(object? value) => s_any && AreIn(value, DeepestLook);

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
