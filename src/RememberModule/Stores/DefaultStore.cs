namespace RememberModule.Stores;

/// <summary>The store that needs no set-up, one for the process. Making it touches no file.</summary>
internal static class DefaultStore
{
    private static readonly object Making = new();
    private static volatile Made? s_made;

    /// <summary>It follows the variable, so a test that sets that after the default has been used is still safe.</summary>
    public static MemoryStore Get(SessionState session)
    {
        string? home = Homes.Chosen;
        if (s_made is { } made && made.Home == home)
        {
            return made.Store;
        }

        lock (Making)
        {
            if (s_made is null || s_made.Home != home)
            {
                s_made?.Store.Core.Brain.Release();
                s_made = new Made(home, new MemoryStore(Homes.Layout(home, session, "", new())) { StoreName = "" });
            }

            return s_made.Store;
        }
    }

    public static bool Is(MemoryStore store) => s_made?.Store == store;

    private sealed class Made(string? home, MemoryStore store)
    {
        public string? Home => home;

        public MemoryStore Store => store;
    }
}
