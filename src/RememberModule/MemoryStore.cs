using Remember.Core.Brains;
using RememberModule.Blocks;
using RememberModule.Brains;
using RememberModule.Conversion;
using RememberModule.Hosting;

namespace RememberModule;

/// <summary>An open store. Any thread may use it. Its methods take plain values and act as the commands do with -Force.</summary>
public sealed class MemoryStore
{
    internal MemoryStore(Brain brain) => Core = new Store(brain);

    /// <summary>A <see cref="StoreBrain"/>, or the object that was given as the brain.</summary>
    public object Brain => Faces.Of(Core.Brain);

    internal Store Core { get; }

    public void Remember(object? que, object? fact) =>
        MethodCall.At(que, nameof(Remember), at => Core.Remember(at, FactBuilder.Build(fact, at), force: true));

    /// <summary>Appends the fact, as one element, to the list at the que.</summary>
    public void RememberThese(object? que, object? fact) =>
        MethodCall.At(que, nameof(RememberThese), at => Core.Append(at, [FactBuilder.Build(fact, at)], force: true));

    public object? Recall(object? que) => MethodCall.At(que, nameof(Recall), at => Values.From(Core.Recall(at)));

    public MemoryEntry[] RecallEach(object? que) => MethodCall.At(que, nameof(RecallEach), at =>
        Core.RecallEach(at).Select(entry => new MemoryEntry(this, entry)).ToArray()) ?? [];

    /// <summary>Stores what the block leaves in <c>$_</c>, and returns the block's output.</summary>
    public object? RecallAndUpdate(ScriptBlock block, object? que) => MethodCall.At(que, nameof(RecallAndUpdate), at =>
    {
        ArgumentNullException.ThrowIfNull(block);
        var update = new UpdateBlock(block, at);
        Core.Update(at, old => update.Apply(Values.From(old)), force: true);
        return Strict.AsResult(update.Output);
    });

    public void Forget(object? que) => MethodCall.At(que, nameof(Forget), at => Core.Forget(at, force: true));

    public void ForgetWhen(ScriptBlock block, object? que) => MethodCall.At(que, nameof(ForgetWhen), at =>
    {
        ArgumentNullException.ThrowIfNull(block);
        Core.ForgetWhen(at, Strict.Condition(block));
    });

    public override string ToString() => Core.Brain.ToString();
}
