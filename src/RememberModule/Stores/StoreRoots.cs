using System.Security.Cryptography;

namespace RememberModule.Stores;

/// <summary>
/// Gives each store a root of its own for paths. A piped item reaches the provider without its drive, and the current
/// store can change, so the path itself must say which store. A store that has a root is kept until it is closed.
/// </summary>
internal static class StoreRoots
{
    private static readonly Dictionary<MemoryStore, string> Roots = [];
    private static readonly Dictionary<string, MemoryStore> Stores = new(StringComparer.OrdinalIgnoreCase);

    public static string Of(MemoryStore store)
    {
        lock (Roots)
        {
            if (!Roots.TryGetValue(store, out string? root))
            {
                // Random, so that a path that gets into another process leads nowhere rather than to some other store.
                root = $"store-{RandomNumberGenerator.GetHexString(12, lowercase: true)}";
                Roots[store] = root;
                Stores[root] = store;
            }

            return root;
        }
    }

    public static MemoryStore? Find(string root)
    {
        lock (Roots)
        {
            return Stores.GetValueOrDefault(root);
        }
    }

    public static void Drop(MemoryStore store)
    {
        lock (Roots)
        {
            if (Roots.Remove(store, out string? root))
            {
                Stores.Remove(root);
            }
        }
    }
}
