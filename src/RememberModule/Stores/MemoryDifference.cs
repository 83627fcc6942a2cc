namespace RememberModule;

/// <summary>One difference that Compare-Memory found. Piped to a command, it supplies the que and the store.</summary>
public sealed class MemoryDifference : IMemoryLine
{
    internal MemoryDifference(MemoryStore store, Difference core)
    {
        (Store, Core, Change) = (store, core, core.Kind.ToString());
        (Before, After) = (ScriptValue.From(core.Before, core.Que), ScriptValue.From(core.After, core.Que));
        if (IsProtected)
        {
            PlainListing.ShowOnly(this, nameof(Change), nameof(Que), nameof(IsProtected));
        }
    }

    /// <summary>Added, Removed or Changed.</summary>
    public string Change { get; }

    public MemoryQue Que => new(Core.Que);

    /// <summary>The stored value, or the earlier one.</summary>
    public object? Before { get; }

    public object? After { get; }

    /// <summary>Whether either side is or holds a protected value.</summary>
    public bool IsProtected => Envelope.IsIn(Core.Before) || Envelope.IsIn(Core.After);

    public MemoryStore Store { get; }

    internal Difference Core { get; }

    public override string ToString() => $"{Change} {Printable.Whole(Core.Que)}";
}
