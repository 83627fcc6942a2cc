using System.Globalization;
using Remember.Core.Coordination;

namespace RememberModule;

/// <summary>A lock that was held when it was listed.</summary>
public sealed class MemoryLock : IMemoryLine
{
    private readonly HeldLock _held;

    internal MemoryLock(MemoryStore store, HeldLock held) => (Store, _held) = (store, held);

    public MemoryQue Que => new(_held.Que);

    /// <summary>Lock, Once, Queue or Job, after the command that holds it.</summary>
    public string Kind => CultureInfo.InvariantCulture.TextInfo.ToTitleCase(_held.Purpose);

    public string User => _held.Holder.User;

    public string Machine => _held.Holder.Machine;

    public int Process => _held.Holder.Process;

    public DateTime Since => _held.Holder.Since.ToLocalTime();

    public string? StoreName => Store.StoreName;

    public MemoryStore Store { get; }

    public override string ToString() => Printable.Text($"{_held.Que}: {_held.Holder}");
}
