namespace Remember.Core.Brains;

/// <summary>A leaf brain and the que from which it serves.</summary>
internal sealed record Mount(Que At, LeafBrain Brain, bool ReadOnly)
{
    /// <summary>A que of the store as the brain sees it. A que above the mount takes in its root.</summary>
    public Que Inner(Que que) => que.Skip(Math.Min(At.Count, que.Count));
}

/// <summary>Which leaf brain serves which que. A store with one brain has a table too, with the root mount alone.</summary>
internal sealed class MountTable(Mount[] mounts, StringComparer keys)
{
    /// <summary>How a que is matched with a mount point.</summary>
    public StringComparer Keys => keys;

    /// <summary>Shortest que first, so starting with the root. They must be given in that order.</summary>
    public IReadOnlyList<Mount> All => mounts;

    public MountTable AsReadOnly => field ??= new(Array.ConvertAll(mounts, mount => mount with { ReadOnly = true }), Keys);

    /// <summary>Without the mounts that are only a view of what the brain around them has.</summary>
    public MountTable Keepers => field ??= Array.Exists(mounts, mount => mount.Brain.IsViewOfOuter)
        ? new(Array.FindAll(mounts, mount => !mount.Brain.IsViewOfOuter), Keys)
        : this;

    /// <summary>The mount with the longest que that <paramref name="que"/> starts with.</summary>
    public Mount Serving(Que que)
    {
        int index = mounts.Length - 1;
        while (!que.StartsWith(mounts[index].At, Keys))
        {
            index--;
        }

        return mounts[index];
    }

    /// <summary>All the mounts that hold a part of what is at a que.</summary>
    public Mount[] Reached(Que que) => [Serving(que), .. Beneath(que)];

    /// <summary>The mounts strictly beneath a que, shortest first.</summary>
    public Mount[] Beneath(Que que) => que.Count >= mounts[^1].At.Count
        ? []
        : Array.FindAll(mounts, mount => mount.At.Count > que.Count && mount.At.StartsWith(que, Keys));
}
