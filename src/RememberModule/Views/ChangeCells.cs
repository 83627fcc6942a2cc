using static RememberModule.Views.Cells;

namespace RememberModule.Views;

/// <summary>The text of the history's default view.</summary>
internal static class ChangeCells
{
    /// <summary>The view reads nothing from the store, so this stands for a large value.</summary>
    private const string Unread = "…";

    /// <summary>Who made a change, and with which file. The line has a column of its own.</summary>
    public static string Author(PSObject change) => Text(
        $"{Property(change, nameof(MemoryChange.User))} on {Property(change, nameof(MemoryChange.Machine))}"
        + (Script(change) is { } script ? $", {script[..script.LastIndexOf(':')]}" : "")
        + (Property(change, nameof(MemoryChange.StoreName)) is string { Length: > 0 } store ? $", in {store}" : ""));

    public static string Line(PSObject change) => Script(change)?.Split(':')[^1] ?? "";

    public static string Before(PSObject change) => change.BaseObject is not MemoryChange { Core: var live }
        ? Value(Property(change, nameof(MemoryChange.Before)))
        : live.Touch.TryGetBefore(out var before) ? Value(before) : Unread;

    /// <summary>A failed run has its error there.</summary>
    public static string After(PSObject change) => (Property(change, nameof(MemoryChange.Error)), change.BaseObject) switch
    {
        (string error, _) => Value(error),
        (_, MemoryChange { Core: var live }) => live.Touch.TryGetAfter(out var after) ? Value(after) : Unread,
        _ => Value(Property(change, nameof(MemoryChange.After))),
    };

    private static string? Script(PSObject change) => Property(change, nameof(MemoryChange.Script)) as string;

    public static string Value(object? value) => value is null ? "" : Short(value);
}
