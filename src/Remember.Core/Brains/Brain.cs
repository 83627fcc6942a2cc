namespace Remember.Core.Brains;

/// <summary>What backs a store: a <see cref="LeafBrain"/> that keeps facts, or an arrangement of those.</summary>
internal abstract class Brain(string name, BrainOptions options)
{
    public string Name { get; } = name;

    public BrainOptions Options { get; } = options;

    /// <summary>The file or server that holds the facts, if any. It never includes a password.</summary>
    public virtual string? Location => null;

    public bool ReadOnly { get; } = options.Flag(BrainOptions.ReadOnly) ?? false;

    public virtual bool CaseSensitive { get; } = options.Flag(BrainOptions.CaseSensitive) ?? false;

    /// <summary>How long a call waits for another writer.</summary>
    public TimeSpan Timeout { get; } = options.Duration(BrainOptions.Timeout) ?? TimeSpan.FromSeconds(30);

    public TimeProvider Time { get; } = options.Time;

    /// <summary>The object that scripts see as this brain. Core only keeps it, so that they always see the same one.</summary>
    public object? ScriptWrapper { get; set; }

    /// <summary>The leaf brains that make this one up, and where each serves.</summary>
    public abstract MountTable Mounts { get; }

    /// <summary>The brains that this one is an arrangement of.</summary>
    protected virtual List<Brain> Parts => [];

    /// <summary>Fails now if what is there cannot be opened. It creates no file.</summary>
    public virtual void Verify(ICaller caller) => Parts.ForEach(part => part.Verify(caller));

    /// <summary>Lets go of files and connections. A later call opens them again.</summary>
    public virtual void Release() => Parts.ForEach(part => part.Release());

    public override string ToString() => Location is null ? Name : $"{Name} ({Location})";

    /// <summary>Gives back a brain that is to become a part of this one, unless this one is a part of it.</summary>
    protected Brain AsPart(Brain brain) => brain.Includes(this)
        ? throw Errors.InvalidMount($"A {Name} brain cannot be put inside itself. Use one of its parts, or a new brain.")
        : brain;

    private bool Includes(Brain other) => this == other || Parts.Exists(part => part.Includes(other));
}
