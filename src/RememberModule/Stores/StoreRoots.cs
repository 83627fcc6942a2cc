using System.Runtime.CompilerServices;
using System.Security.Cryptography;

namespace RememberModule.Stores;

/// <summary>
/// Gives each store a root of its own for paths. A piped item reaches the provider without its drive, and the current
/// store can change, so the path itself must say which store. A path is only text, so it works until its store is closed;
/// but when nothing else refers to the store, its files and connections are let go until the path is next used.
/// </summary>
internal static class StoreRoots
{
    private static readonly ConditionalWeakTable<MemoryStore, Use> Uses = [];
    private static readonly Dictionary<string, Root> Roots = new(StringComparer.OrdinalIgnoreCase);

    public static string Of(MemoryStore store)
    {
        lock (Roots)
        {
            // Random, so that a path that gets into another process leads nowhere rather than to some other store.
            return Uses.TryGetValue(store, out var use)
                ? use.Root
                : Add($"store-{RandomNumberGenerator.GetHexString(12, lowercase: true)}", store);
        }
    }

    public static MemoryStore? Find(string root)
    {
        lock (Roots)
        {
            if (!Roots.TryGetValue(root, out var found))
            {
                return null;
            }

            if (!found.Store.TryGetTarget(out var store))
            {
                store = new MemoryStore(found.Core);
                Add(root, store);
            }

            return store;
        }
    }

    public static void Drop(MemoryStore store)
    {
        lock (Roots)
        {
            if (Uses.TryGetValue(store, out var use))
            {
                Uses.Remove(store);
                Roots.Remove(use.Root);
            }
        }
    }

    private static string Add(string root, MemoryStore store)
    {
        Roots[root] = new Root(store.Core, new(store));
        Uses.Add(store, new Use(root, store.Core));
        return root;
    }

    private sealed record Root(Store Core, WeakReference<MemoryStore> Store);

    /// <summary>Lives as long as the object that scripts see.</summary>
    private sealed class Use(string root, Store core)
    {
        ~Use()
        {
            if (!core.IsClosed)
            {
                core.Brain.Release();
            }
        }

        public string Root => root;
    }
}
