using static RememberModule.Views.Cells;

namespace RememberModule.Views;

/// <summary>The default view of a difference: a line as in a diff.</summary>
internal static class DifferenceLine
{
    private const int LongestValue = 100;

    /// <summary>How much to show of a long start that two texts share.</summary>
    private const int Context = 20;

    /// <summary>PowerShell takes the colours out again for a file, a string, and a terminal that has none.</summary>
    public static string Of(PSObject difference)
    {
        string que = Cells.ToString(nameof(MemoryDifference.Que), difference);
        var (before, after) = Sides(difference);
        return Property(difference, nameof(MemoryDifference.Change))?.ToString() switch
        {
            nameof(DifferenceKind.Added) => Green($"+ {que}: {Value(after)}"),
            nameof(DifferenceKind.Removed) => Red($"- {que}: {Value(before)}"),
            _ => $"~ {que}: {Change(before, after)}",
        };
    }

    /// <summary>Both values, with what is protected masked. A copy from a job no longer knows which part that is.</summary>
    public static (object? Before, object? After) Sides(PSObject difference) => difference.BaseObject switch
    {
        MemoryDifference { Core: var live } => (Masked(live.Before, live.After), Masked(live.After, live.Before)),
        _ when Property(difference, nameof(MemoryDifference.IsProtected)) is true => (OpenedValues.Masked, OpenedValues.Masked),
        _ => (Property(difference, nameof(MemoryDifference.Before)), Property(difference, nameof(MemoryDifference.After))),
    };

    private static object? Masked(Fact? fact, Fact? other) =>
        fact is null ? null : ScriptValue.From(Hide(fact, other), que: null);

    /// <summary>A clear value is hidden too if the other side is protected, or it was read from a protected value.</summary>
    private static Fact Hide(Fact fact, Fact? other) =>
        Envelope.Is(fact) || Envelope.Is(other) || OpenedValues.AreIn((fact as Scalar)?.Value)
            ? new Scalar(OpenedValues.Masked)
            : fact.Select((key, child) => Hide(child, other?.Child(key)));

    private static string Change(object? before, object? after)
    {
        if (before is string one && after is string other
            && one.AsSpan().CommonPrefixLength(other) - Context is > Context and int skipped)
        {
            skipped -= char.IsLowSurrogate(one[skipped]) ? 1 : 0;
            (before, after) = ($"…{one[skipped..]}", $"…{other[skipped..]}");
        }

        var (old, now) = (Value(before), Value(after));
        if (old == now && before is not (null or string) && after is not null)
        {
            (old, now) = (Detail(before), Detail(after));
        }

        return $"{Red(old)} -> {Green(now)}";
    }

    /// <summary>Text is quoted, so that '5' differs from 5.</summary>
    private static string Value(object? value) =>
        value is string { Length: > 0 } text and not OpenedValues.Masked
            ? $"'{Printable.Text(text, LongestValue)}'"
            : Brief.Of(value, LongestValue);

    /// <summary>For two values that look alike, such as long lists, or times within one second.</summary>
    private static string Detail(object value) => value is object?[] list
        ? Brief.Count(list.Length, "element")
        : Printable.Text(ScalarText.Display(value), LongestValue);

    private static string Green(string text) => $"\e[32m{text}\e[0m";
}
