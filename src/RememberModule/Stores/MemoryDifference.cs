namespace RememberModule;

/// <summary>One difference that Compare-Memory found. Piped to a command, it supplies the que and the store.</summary>
public sealed class MemoryDifference
{
    private static readonly Scalar Hidden = new(OpenedValues.Masked);

    internal MemoryDifference(MemoryStore store, Difference core)
    {
        (Store, Change, Que) = (store, core.Kind.ToString(), core.Que.ToArray());
        (Before, After) = (ScriptValue.From(Masked(core.Before, core.After)), ScriptValue.From(Masked(core.After, core.Before)));
    }

    /// <summary>Added, Removed or Changed.</summary>
    public string Change { get; }

    public string[] Que { get; }

    /// <summary>The stored value, or the earlier one.</summary>
    public object? Before { get; }

    public object? After { get; }

    public MemoryStore Store { get; }

    public override string ToString() => $"{Change} {Printable.Whole(new Que(Que))}";

    /// <summary>Hides clear text where the other side is protected, and text that was read from a protected value.</summary>
    private static Fact? Masked(Fact? fact, Fact? other) => fact switch
    {
        _ when fact is null || Envelope.Is(fact) => fact,
        _ when Envelope.Is(other) => Hidden,
        Scalar scalar => scalar.Value is string text && OpenedValues.AreIn(text) ? Hidden : fact,
        _ => fact.Select((key, child) => Masked(child, other?.Child(key))),
    };
}
