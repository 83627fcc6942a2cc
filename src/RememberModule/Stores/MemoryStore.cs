using System.ComponentModel;
using RememberModule.Blocks;

namespace RememberModule;

/// <summary>An open store. Any thread may use it. Its methods take plain values and act as the commands do with -Force.</summary>
[TypeConverter(typeof(StoreConverter))]
public sealed class MemoryStore : IHasStore, IHasBrain
{
    private readonly Store? _fixed;
    private readonly NamedStore? _named;

    internal MemoryStore(Brain brain) => _fixed = new Store(brain);

    internal MemoryStore(NamedStore named) => (_named, StoreName) = (named, named.Name);

    internal MemoryStore(Store core) => _fixed = core;

    object IHasBrain.Brain => ScriptWrappers.Of(Core.Brain);

    /// <summary>The name of a named store, in lower case. It is empty for the default store, and null for any other.</summary>
    public string? StoreName { get; internal init; }

    Store IHasStore.Store => Core;

    internal Store Core => _fixed ?? _named!.Current;

    public void Remember(object? que, object? fact) =>
        QueMethod.Run(que, nameof(Remember), at => Core.Remember(Tx, at, FactBuilder.Build(fact, at), force: true));

    /// <summary>Appends the fact, as one element, to the list at the que.</summary>
    public void RememberThese(object? que, object? fact) =>
        QueMethod.Run(que, nameof(RememberThese), at => Core.Append(Tx, at, [FactBuilder.Build(fact, at)], force: true));

    public object? Recall(object? que) =>
        QueMethod.Run(que, nameof(Recall), at => ScriptValue.From(Core.Recall(Tx, at), at));

    public MemoryEntry[] RecallEach(object? que) => QueMethod.Run(que, nameof(RecallEach), at =>
        Core.RecallEach(Tx, at).Select(entry => new MemoryEntry(this, entry)).ToArray()) ?? [];

    /// <summary>Stores what the block leaves in <c>$_</c>, and returns the block's output.</summary>
    public object? RecallAndUpdate(ScriptBlock block, object? que) => QueMethod.Run(que, nameof(RecallAndUpdate), at =>
    {
        ArgumentNullException.ThrowIfNull(block);
        var update = new UpdateBlock(block, at);
        Core.Update(Tx, at, old => update.Apply(ScriptValue.From(old, at)), force: true);
        return WatchedBlock.AsResult(update.Output);
    });

    public void Forget(object? que) => QueMethod.Run(que, nameof(Forget), at => Core.Forget(Tx, at, force: true));

    public void ForgetWhen(ScriptBlock block, object? que) => QueMethod.Run(que, nameof(ForgetWhen), at =>
    {
        ArgumentNullException.ThrowIfNull(block);
        using var condition = new RemovalCondition(block, force: true);
        Core.ForgetWhen(Tx, at, (key, fact) => condition.Test(at, key, fact));
    });

    public override string ToString() => $"{(StoreName is null ? Core.Brain : Core.Brain.Mounts.All[0].Brain)}";
}

/// <summary>
/// PowerShell shows an explicit implementation as a property. ConvertTo-Json does not see it inside another object, and so does
/// not spell out the brain in each line of a report.
/// </summary>
public interface IHasBrain
{
    /// <summary>A <see cref="StoreBrain"/>, or the object that was given as the brain.</summary>
    object Brain { get; }
}
