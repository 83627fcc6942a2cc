using System.Text.RegularExpressions;

namespace RememberModule.Stores;

/// <summary>A tool's own store. It is laid out like the default one, and its settings have layers.</summary>
internal sealed partial class NamedStore
{
    private readonly object _moving = new();
    private readonly string _name;
    private readonly Brain? _defaults;
    private readonly SessionState _session;
    private string? _home = Homes.Chosen;
    private Store _store;

    public NamedStore(string name, Brain? defaults, SessionState session)
    {
        _name = ValidName().IsMatch(name) ? name.ToLowerInvariant() : throw Errors.InvalidOption(
            $"'{name}' cannot be the name of a store, because it is also used as a folder's name. "
            + "Use letters, digits, '.', '-' and '_', such as Acme.Deploy.");
        (_defaults, _session) = (defaults, session);
        _store = new Store(Open());
    }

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

    /// <summary>The names of devices, such as NUL, are no folders on Windows.</summary>
    [GeneratedRegex(@"^(?!(con|prn|aux|nul|com\d|lpt\d)(\.|\z))\w([\w.-]{0,98}\w)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex ValidName();

    private HybridBrain Open()
    {
        string? chosen = Homes.Chosen;
        string home = Homes.Folder(chosen, _session);
        string machineFile = Path.Join(chosen is null ? MachineFolder : Path.Join(home, "machine"), $"{_name}.yaml");
        var machine = BuiltInBrains.Yaml(new() { [BrainOptions.Path] = machineFile, [BrainOptions.ReadOnly] = true });
        var environment = BuiltInBrains.Environment($"{_name.Replace('.', '_').Replace('-', '_').ToUpperInvariant()}__");
        return Homes.Layout(Path.Join(home, "stores", _name), user =>
        {
            Brain?[] layers = [environment, user, chosen is null ? MachineSettings.IfTrusted(machine) : machine, _defaults];
            return new LayeredBrain([.. layers.OfType<Brain>().Select(layer => new Store(layer))], new BrainOptions());
        });
    }
}
