using System.Text.RegularExpressions;

namespace RememberModule.Stores;

/// <summary>A tool's own store. It is laid out like the default one, and its settings have layers.</summary>
internal sealed partial class NamedStore
{
    private readonly object _moving = new();
    private readonly Brain? _defaults;
    private readonly BrainOptions _options;
    private readonly SessionState _session;
    private string? _home = Homes.Chosen;
    private Store _store;

    public NamedStore(string name, Brain? defaults, BrainOptions options, SessionState session)
    {
        Name = ValidName().IsMatch(name) ? name.ToLowerInvariant() : throw Errors.InvalidOption(
            $"'{name}' cannot be the name of a store, because it is also used as a folder's name. "
            + "Use letters, digits, '.', '-' and '_', such as Acme.Deploy.");
        if (options.Given.Keys.Any(key => key.ToUpperInvariant() is "PATH" or "CONNECTIONSTRING" or "NAMESPACE"))
        {
            throw Errors.InvalidOption("No option can say where a named store is. To move it, set $env:REMEMBER_HOME.");
        }

        (_defaults, _options, _session) = (defaults, options, session);
        _store = new Store(Open());
    }

    public string Name { get; }

    /// <summary>It follows REMEMBER_HOME, so a test that sets that after the tool was imported is still safe.</summary>
    public Store Current
    {
        get
        {
            lock (_moving)
            {
                if (_home != Homes.Chosen && !_store.IsClosed)
                {
                    _store.Brain.Release();
                    _store = new Store(Open());
                    _home = Homes.Chosen;
                }

                return _store;
            }
        }
    }

    private static string MachineFolder => Path.Join(
        OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData) : "/etc",
        "RememberModule");

    /// <summary>Those of the named stores in the home.</summary>
    public static IEnumerable<string> Names(SessionState session) => Homes.Names(session)
        .Where(name => ValidName().IsMatch(name) && !name.Any(char.IsUpper))
        .Order(StringComparer.Ordinal);

    /// <summary>The names of devices, such as NUL, are no folders on Windows.</summary>
    [GeneratedRegex(@"^(?!(con|prn|aux|nul|com\d|lpt\d)(\.|\z))\w([\w.-]{0,98}\w)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex ValidName();

    private HybridBrain Open()
    {
        string? chosen = Homes.Chosen;
        var brain = Homes.Layout(chosen, _session, Name, _options.Copy(), (user, at) => Settings(chosen, user, at));
        if (_options.Given.Count > 0)
        {
            // The options of the history are saved in the store.
            brain.Points[0].Brain.Verify(Tx.Caller);
        }

        return brain;
    }

    /// <summary>Variables, the user's settings and the machine's, each with the types of the defaults beneath them.</summary>
    private LayeredBrain Settings(string? chosen, Store user, Que at)
    {
        var defaults = _defaults is null ? FactMap.Empty() : new Store(_defaults).Recall(Tx, Que.Root)!;
        Store Typed(string kind, Func<string?> location, Func<Transaction, Fact?> read) => new(new ComputedBrain(
            kind,
            location,
            caller => (read(LayeredBrain.TransactionOf(caller)) is { } fact
                ? new SettingTypes(defaults, location()!).Apply(Que.Root, fact)
                : null) ?? FactMap.Empty()));

        bool isSystemWide = chosen is null || Homes.IsServer(chosen);
        var machine = new MachineSettings(
            isSystemWide ? MachineFolder : Path.Join(Homes.Folder(chosen, _session), "machine"),
            Name,
            needsOwner: isSystemWide,
            file => BuiltInBrains.Yaml(new() { [BrainOptions.Path] = file, [BrainOptions.ReadOnly] = true }));
        Store[] lower =
        [
            Typed(user.Brain.Name, () => user.Brain.Location, tx => user.Recall(tx, at)),
            Typed("Yaml", () => machine.Path, machine.Read),
            .. _defaults is null ? [] : (Store[])[new(_defaults)],
        ];
        var environment = BuiltInBrains.Environment(
            $"{Name.Replace('.', '_').Replace('-', '_').ToUpperInvariant()}__",
            defaults,
            caller => lower.Select(layer => layer.Recall(LayeredBrain.TransactionOf(caller), Que.Root)).Aggregate(Overlay.Of));
        return new LayeredBrain([new(environment), .. lower], new BrainOptions(), (lower[0], user, at));
    }
}
