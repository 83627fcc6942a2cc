namespace RememberModule;

/// <summary>A built-in brain, with the three methods that every brain has. They act as the commands do with -Force.</summary>
public class StoreBrain
{
    internal StoreBrain(Brain brain)
    {
        Core = new Store(brain);
        brain.ScriptWrapper = this;
    }

    /// <summary>The kind of brain, such as Sqlite.</summary>
    public string Name => Core.Brain.Name;

    /// <summary>The file or server that holds the facts, if any.</summary>
    public string? Path => Core.Brain.Location;

    public bool ReadOnly => Core.Brain.ReadOnly;

    public bool CaseSensitive => Core.Brain.CaseSensitive;

    public TimeSpan Timeout => Core.Brain.Timeout;

    internal Store Core { get; }

    public virtual void Remember(string[] que, object? fact) =>
        QueMethod.Run(que, nameof(Remember), at => Core.Remember(Tx, at, FactBuilder.Build(fact, at), force: true));

    public virtual object? Recall(string[] que) =>
        QueMethod.Run(que, nameof(Recall), at => ScriptValue.From(Core.Recall(Tx, at), UserBrain.IsRunning ? null : at));

    public virtual void Forget(string[] que) => QueMethod.Run(que, nameof(Forget), at => Core.Forget(Tx, at, force: true));

    public override string ToString() => Name;
}

/// <summary>Pairs each brain with the object that scripts see for it.</summary>
internal static class ScriptWrappers
{
    public static object Of(Brain brain) => brain.ScriptWrapper ?? brain switch
    {
        InMemoryBrain memory => new MemoryBrain(memory),
        PerOwnerBrain perRunspace => new RunspaceBrain(perRunspace),
        ISaveable => new YamlBrain(brain),
        _ => new StoreBrain(brain),
    };
}
