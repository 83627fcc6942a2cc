using Microsoft.Extensions.Time.Testing;

namespace Remember.Tests.Contract;

/// <summary>What a store does with maps and text, whatever its brain. Each brain's subclass says how to open one.</summary>
public abstract partial class BrainContract : IDisposable
{
    private readonly List<Store> _opened = [];

    private protected ScratchFolder Scratch { get; } = new();

    private protected FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2031, 4, 5, 6, 7, 8, TimeSpan.Zero));

    private protected Store Store => field ??= Open();

    public void Dispose()
    {
        _opened.ForEach(store => store.Close());
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>A new, empty brain.</summary>
    private protected abstract Brain Create(BrainOptions options);

    /// <summary>For text that a brain cannot keep, the contract is that it says so.</summary>
    private protected virtual bool CanHold(string text) => true;

    /// <summary>A brain with a clock of its own overrides this to wait.</summary>
    private protected virtual void LetPass(TimeSpan span) => Clock.Advance(span);

    private protected Store Open(params (string Name, object? Value)[] options)
    {
        var store = new Store(Create(Options(Clock, options)));
        _opened.Add(store);
        return store;
    }

    private protected void Set(string que, object? value, bool force = false) => Store.Remember(Q(que), F(value), force);

    private protected string Get(string que) => Show(Store.Recall(Q(que)));
}
