using System.Dynamic;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using Remember.Core.Undo;

namespace RememberModule;

/// <summary>What happened at one que, when, and who did it. Piped to a command, it supplies the que and the store.</summary>
public sealed class MemoryChange : IMemoryLine, IDynamicMetaObjectProvider
{
    private StrongBox<object?>? _before;
    private StrongBox<object?>? _after;

    internal MemoryChange(MemoryStore store, Change core) => (Store, Core) = (store, core);

    /// <summary>The same for all that one transaction did.</summary>
    public long Id => Core.Record.GlobalChangeId;

    /// <summary>In local time.</summary>
    public DateTime Time => Core.Record.Time.ToLocalTime();

    /// <summary>Set, Added, Removed, Undone, Ran or Failed.</summary>
    public string Action => Core.Action;

    public MemoryQue Que => new(Core.Que);

    public object? Before => (_before ??= Read(Core.Before)).Value;

    public object? After => (_after ??= Read(Core.After)).Value;

    public string User => Core.Record.Author.User;

    public string Machine => Core.Record.Author.Machine;

    public int Process => Core.Record.Author.Process;

    /// <summary>The file and the line, as <c>path:line</c>, or null for a command that was not in a file.</summary>
    public string? Script => Core.Record.Author.Script?.ToString();

    /// <summary>How long a run-once block ran.</summary>
    public TimeSpan? Duration => Core.Record.Run?.Duration;

    /// <summary>The message with which a run-once block failed.</summary>
    public string? Error => Core.Record.Run?.Error;

    public string? StoreName => Store.StoreName;

    public MemoryStore Store { get; }

    internal Change Core { get; }

    public override string ToString() => $"{Action} {Printable.Whole(Core.Que)}";

    DynamicMetaObject IDynamicMetaObjectProvider.GetMetaObject(Expression parameter) =>
        new ExtraProperties<MemoryChange>(parameter, this, read: null, nameof(Before), nameof(After));

    /// <summary>The history carries protected values as encrypted text, which can be stored again as it is.</summary>
    private StrongBox<object?> Read(Func<Transaction, Fact?> read) =>
        new(MethodCall.Get(Core.Que, () => ScriptValue.From(read(Tx), que: null)));
}
