namespace Remember.Core.Brains;

/// <summary>A leaf brain and the que from which it serves.</summary>
internal sealed record Mount(Que At, LeafBrain Brain, bool ReadOnly)
{
    /// <summary>A que of the store as the brain sees it.</summary>
    public Que Inner(Que que) => que.Skip(At.Count);
}

/// <summary>Which leaf brain serves which que. A store with one brain has a table too, with the root mount alone.</summary>
internal sealed class MountTable
{
    private readonly Mount[] _mounts;

    /// <param name="mounts">Shortest que first, so starting with the root.</param>
    /// <param name="keys">How a que is matched with a mount point.</param>
    public MountTable(Mount[] mounts, StringComparer keys) => (_mounts, Keys) = (mounts, keys);

    public StringComparer Keys { get; }

    public IReadOnlyList<Mount> All => _mounts;

    public MountTable AsReadOnly => field ??= new(Array.ConvertAll(_mounts, mount => mount with { ReadOnly = true }), Keys);

    /// <summary>The mount with the longest que that <paramref name="que"/> starts with.</summary>
    public Mount Serving(Que que)
    {
        int index = _mounts.Length - 1;
        while (!que.StartsWith(_mounts[index].At, Keys))
        {
            index--;
        }

        return _mounts[index];
    }

    /// <summary>All the mounts that hold a part of what is at a que.</summary>
    public Mount[] Reached(Que que) => [Serving(que), .. Beneath(que)];

    /// <summary>The mounts strictly beneath a que, shortest first.</summary>
    public Mount[] Beneath(Que que) => que.Count >= _mounts[^1].At.Count
        ? []
        : Array.FindAll(_mounts, mount => mount.At.Count > que.Count && mount.At.StartsWith(que, Keys));
}
