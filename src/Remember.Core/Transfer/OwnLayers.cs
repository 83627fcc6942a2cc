using Remember.Core.Stores;

namespace Remember.Core.Transfer;

/// <summary>
/// A store as a backup and a restore see it: layered settings inside the que are only the layer that takes their writes.
/// Otherwise a restore would copy the defaults and the environment into the user's file.
/// </summary>
internal sealed class OwnLayers(Brain whole, MountTable mounts) : Brain(whole.Name, whole.Options)
{
    public override MountTable Mounts => mounts;

    public static Store Of(Store store, Que que)
    {
        var layered = Array.FindAll(store.Mounts.Beneath(que), mount => mount.Brain is LayeredBrain);
        var mounts = store.Mounts.All
            .Except(layered.Where(mount => mount.Brain.IsViewOfOuter))
            .Select(mount => layered.Contains(mount) ? OwnPart(mount) : mount);
        return layered.Length == 0 ? store : new Store(new OwnLayers(store.Brain, new([.. mounts], store.Mounts.Keys)));
    }

    private static Mount OwnPart(Mount mount) =>
        mount is { ReadOnly: false, Brain: LayeredBrain { Writable.Brain: LeafBrain own } } ? mount with { Brain = own } : mount;
}
