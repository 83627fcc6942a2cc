namespace RememberModule.Stores;

/// <summary>The store that needs no set-up, one for the process. Making it touches no file.</summary>
internal static class DefaultStore
{
    private static readonly object Making = new();
    private static (string? Home, MemoryStore? Store) s_made;

    /// <summary>It follows the variable, so a test that sets that after the default has been used is still safe.</summary>
    public static MemoryStore Get(SessionState session)
    {
        string? home = Homes.Chosen;
        lock (Making)
        {
            if (s_made.Store is null || s_made.Home != home)
            {
                s_made.Store?.Core.Brain.Release();
                s_made = (home, new MemoryStore(Homes.Layout(home, session, "", new())) { StoreName = "" });
            }

            return s_made.Store;
        }
    }

    public static bool Is(MemoryStore store) => s_made.Store == store;
}
