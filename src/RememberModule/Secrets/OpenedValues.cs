using System.Runtime.CompilerServices;
using RememberModule.Conversion;

namespace RememberModule.Secrets;

/// <summary>Recognises the very objects that scripts got from protected facts, in case one is in a block's output.</summary>
internal static class OpenedValues
{
    private static readonly ConditionalWeakTable<object, object?> Known = [];

    /// <summary>Gives back the value that was made from a stored fact, and notes it if that fact is protected.</summary>
    public static object? Note(Fact? stored, object? value)
    {
        foreach (object? item in !Envelope.Is(stored) ? [] : value as object?[] ?? [value])
        {
            if (Identity(item) is { } own)
            {
                Known.AddOrUpdate(own, null);
            }
        }

        return value;
    }

    public static bool Has(object? item) => Identity(item) is { } own && Known.TryGetValue(own, out _);

    /// <summary>Empty text, the box of a boolean and the base of a custom object are shared with other values.</summary>
    private static object? Identity(object? item) => Ques.Unwrap(item) switch
    {
        "" or bool => null,
        PSCustomObject => item,
        var own => own,
    };
}
