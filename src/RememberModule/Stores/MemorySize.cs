namespace RememberModule;

/// <summary>How much is at a que. Piped to a command, it supplies the que and the store.</summary>
public class MemorySize : IMemoryLine
{
    private readonly Que _que;
    private readonly TreeSize _size;

    internal MemorySize(MemoryStore store, Que que, TreeSize size) => (Store, _que, _size) = (store, que, size);

    public MemoryQue Que => new(_que);

    /// <summary>The keys of a map, or the elements of a list.</summary>
    public long Count => _size.Count;

    /// <summary>The fact itself, and every map, list and scalar beneath it.</summary>
    public long Nodes => _size.Nodes;

    /// <summary>Roughly what its keys and values take as text.</summary>
    public long Bytes => _size.Bytes;

    public string? StoreName => Store.StoreName;

    public MemoryStore Store { get; }
}

/// <summary>How much is in a whole store, and what that takes on disk.</summary>
public sealed class MemoryStoreSize : MemorySize
{
    private readonly DiskUse _disk;

    internal MemoryStoreSize(MemoryStore store, TreeSize size, DiskUse disk, long historyBytes)
        : base(store, Remember.Core.Facts.Que.Root, size) => (_disk, HistoryBytes) = (disk, historyBytes);

    /// <summary>The files of all its mounts, and their tables on a server.</summary>
    public long FileBytes => _disk.Files;

    /// <summary>Roughly what the histories of its mounts take.</summary>
    public long HistoryBytes { get; }

    /// <summary>The part of Sqlite files that holds nothing.</summary>
    public long FreeBytes => _disk.Free;
}
