namespace RememberModule.Provider;

/// <summary>Adds and drops the drives of stores.</summary>
internal static class Drives
{
    /// <summary>
    /// Adds the default drive. Import-Module -Force takes the drives away even from under the location, which is then put
    /// back: a script that went on in some folder instead could remove files.
    /// </summary>
    public static void Start(SessionState session, ProviderInfo provider)
    {
        var former = session.Drive.Current;
        provider.Home = Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        if (!Exists(session, DrivePaths.Default))
        {
            session.Drive.New(new DefaultDrive(provider), "global");
        }

        if (former is StoreDrive own)
        {
            session.Drive.New(own.For(provider), "global");
        }

        if (former is DefaultDrive or StoreDrive)
        {
            session.Path.SetLocation($"{former.Name}:{DrivePaths.Separator}{former.CurrentLocation}");
        }
    }

    /// <summary>Opens a store with a drive. That is global, because the store too outlives the function that opened it.</summary>
    public static MemoryStore Add(SessionState session, string name, Func<MemoryStore> open)
    {
        name = name.TrimEnd(':');
        if (name.Length == 0 || name.Any(@":/\.~;*?[]".Contains))
        {
            throw DriveErrors.InvalidDriveName(name);
        }

        if (Exists(session, name))
        {
            throw DriveErrors.DriveExists(name);
        }

        var store = open();
        var provider = session.Provider.GetOne(DrivePaths.Qualifier);
        var asked = new PSDriveInfo(name, provider, root: "", description: "", credential: null);
        session.Drive.New(new StoreDrive(asked, new Location(store, Que.Root)), "global");
        return store;
    }

    /// <summary>The drive that New-PSDrive asked for, whose root is a store's file or a map on another of these drives.</summary>
    public static PSDriveInfo Open(SessionState session, PSDriveInfo asked)
    {
        if (DrivePaths.Parse(asked.Root) is var (root, _) && (DrivePaths.IsDefault(root) || StoreRoots.Find(root) is not null))
        {
            var location = Location.Find(asked.Root, session)!;
            return location.Require().Kind == FactKind.Scalar
                ? throw DriveErrors.InvalidDriveRoot(asked.Root)
                : new StoreDrive(asked, location);
        }

        string brain = BuiltInBrains.ForFile(asked.Root) ?? throw DriveErrors.InvalidDriveRoot(asked.Root);
        var request = new BrainRequest(brain, FilePaths.Resolve(session, asked.Root));
        var store = new MemoryStore(new BrainFactory(session).Open(request));
        return new StoreDrive(asked, new Location(store, Que.Root)) { OpenedStore = true };
    }

    /// <summary>Removes a closed store's drives from this session, and lets go of the store.</summary>
    public static void Drop(SessionState session, MemoryStore store)
    {
        foreach (var drive in session.Drive.GetAll().OfType<StoreDrive>().Where(drive => drive.Store == store))
        {
            session.Drive.Remove(drive.Name, force: true, scope: null);
        }

        StoreRoots.Drop(store);
    }

    private static bool Exists(SessionState session, string name) =>
        session.Drive.GetAll().Any(drive => drive.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
