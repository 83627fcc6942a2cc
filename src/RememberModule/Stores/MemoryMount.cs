namespace RememberModule;

/// <summary>A row of a store's mount table.</summary>
public sealed class MemoryMount : IMemoryLine
{
    private readonly MountPoint _point;

    internal MemoryMount(MemoryStore store, MountPoint point) => (Store, _point) = (store, point);

    public MemoryQue Que => new(_point.At);

    /// <summary>A <see cref="StoreBrain"/>, or the object that was given as the brain.</summary>
    public object Brain => ScriptWrappers.Of(_point.Brain);

    /// <summary>The kind of brain, such as Sqlite, or the name of a user's type.</summary>
    public string Name => _point.Brain.Name;

    /// <summary>The file or server that holds the facts, if any.</summary>
    public string? Path => _point.Brain.Location;

    public bool ReadOnly => _point.Brain.ReadOnly || Store.Core.Brain.ReadOnly;

    public MemoryStore Store { get; }

    public override string ToString() => Printable.Whole(_point.At);
}
