using System.ComponentModel;

namespace RememberModule.Views;

/// <summary>The text of the default views. It is public for the format file alone, and is not for scripts.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Cells
{
    private const int LongestName = 40;
    private const int LongestValue = 400;

    /// <summary>Any cell, by name. ToString is the one method that ConstrainedLanguage lets the format file call.</summary>
    public static string ToString(string cell, PSObject item) => cell switch
    {
        "Que" => Text(QueOf(item)),
        "ParentQue" => Text(QueOf(item) is { IsRoot: false } que ? que.Parent : Que.Root),
        "Name" => QueOf(item) is [.., var key] ? Brief.Key(key, LongestName) : "@()",
        "Type" => Type(item),
        "Value" => Value(item),
        "Expires" => Property(item, nameof(MemoryEntry.ExpiresAt)) is DateTime time ? Brief.Until(time) : "",
        "Brain" => Text(item.BaseObject is MemoryStore live ? live.Core.Brain.Name : item.ToString()),
        "State" => State(item),
        "Location" => Location(item),
        "Author" => ChangeCells.Author(item),
        "Line" => ChangeCells.Line(item),
        "Was" => ChangeCells.Value(DifferenceLine.Sides(item).Before),
        "Is" => ChangeCells.Value(DifferenceLine.Sides(item).After),
        "Before" => ChangeCells.Before(item),
        "After" => ChangeCells.After(item),
        "Difference" => DifferenceLine.Of(item),
        "JobState" => JobCells.State(item),
        "JobLate" => JobCells.Late(item),
        "JobDuration" => JobCells.Duration(item),
        "JobError" => JobCells.Error(item),
        "JobStore" => Property(item, nameof(MemoryJob.StoreName)) switch
        {
            "" => "the default",
            var name => Text(name ?? Property(item, nameof(IMemoryLine.Store))),
        },
        _ => Text(Property(item, cell)),
    };

    internal static string Text(object? text) => Printable.Text(text?.ToString() ?? "");

    /// <summary>An item from a job is a copy with plain properties.</summary>
    internal static object? Property(PSObject item, string name) => item.Properties[name]?.Value;

    internal static string Red(string text) => $"\e[31m{text}\e[0m";

    internal static string Short(object? value) => Brief.Of(value, LongestValue);

    private static string Type(PSObject entry) => entry.BaseObject is not MemoryEntry live ? "" : live.Node switch
    {
        { Kind: FactKind.Map } => "map",
        { Kind: FactKind.List } => "list",
        { Scalar.Value: { } value } => Text(LanguagePrimitives.ConvertTo<string>(value.GetType()).Split('.')[^1]),
        _ => "null",
    };

    /// <summary>It never reads a container that the drive has only listed.</summary>
    private static string Value(PSObject entry) => Short(entry.BaseObject is MemoryEntry live ? live.Known ?? (object)live.Node
        : Property(entry, nameof(MemoryEntry.IsProtected)) is true ? OpenedValues.Masked
        : Property(entry, nameof(Value)));

    private static string State(PSObject store) => store.BaseObject switch
    {
        MemoryStore { Core.IsClosed: true } => "closed",
        MemoryStore { Core.Brain.ReadOnly: true } => "read-only",
        MemoryStore => "open",
        _ => "a copy",
    };

    /// <summary>Its file or server; for a Hybrid, a line for each mount.</summary>
    private static string Location(PSObject store) => (store.BaseObject as MemoryStore)?.Core.Brain switch
    {
        HybridBrain hybrid => string.Join('\n', hybrid.Points.Select(point => $"{Text(point.At)}: {Text(point.Brain)}")),
        var brain => Text(brain?.Location),
    };

    private static Que QueOf(PSObject item) =>
        new(LanguagePrimitives.ConvertTo<string[]>(Property(item, nameof(MemoryEntry.Que))));
}
