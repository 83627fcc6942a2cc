using System.Collections;

namespace RememberModule.Stores;

/// <summary>Opens the brain that a script asked for. Paths and type names are resolved at once, in its session.</summary>
internal sealed class BrainFactory(SessionState session)
{
    /// <param name="inherited">The options of the brain that this one will be part of.</param>
    public Brain Open(BrainRequest request, BrainOptions? inherited = null)
    {
        var brain = Plan(request, inherited)();
        using var opened = new Tentative(brain.Release);
        brain.Verify(Tx.Caller);
        return opened.Keep(brain);
    }

    private static Func<Brain> Checked(BrainOptions options, Func<BrainOptions, Brain> create) => () =>
    {
        var own = options.Copy();
        var brain = create(own);
        own.RefuseUnknown(brain.Name);
        return brain;
    };

    /// <summary>A way to make the brain, any number of times and from any runspace.</summary>
    private Func<Brain> Plan(BrainRequest request, BrainOptions? inherited)
    {
        var options = BrainRequest.ReadOptions(request.Option, inherited);
        if ((request.Path ?? options.Given.GetValueOrDefault(BrainOptions.Path)?.ToString()) is { } path)
        {
            options[BrainOptions.Path] = FilePaths.Resolve(session, path);
        }

        object? brain = Ques.Unwrap(request.Brain);
        string? name = brain is string text ? BuiltInBrains.Named(text) : null;
        if (request.Mounts is not null && name != "Hybrid")
        {
            throw Errors.InvalidMount(
                $"Only a Hybrid brain takes mounts, and this is {brain}. Use New-MemoryStore Hybrid -Mount.");
        }

        return name switch
        {
            "Memory" => Checked(options, own => new InMemoryBrain(own)),
            "Sqlite" => Checked(options, BuiltInBrains.Sqlite),
            "Yaml" => Checked(options, BuiltInBrains.Yaml),
            "Postgres" => Checked(options, BuiltInBrains.Postgres),
            "Flat" => Checked(options, BuiltInBrains.Flat),
            "Layered" => Checked(options, BuiltInBrains.Layered),
            "Hybrid" => PlanHybrid(request.Mounts ?? [], options),
            "Runspace" => PlanRunspace(options),
            _ => PlanOwn(TypeOrInstance(request.Brain), options),
        };
    }

    private static object TypeOrInstance(object? given) => Ques.Unwrap(given) switch
    {
        null => BrainTypes.Find(""),
        string name => BrainTypes.Find(name),
        Type type => type,
        _ => given!,
    };

    private static Func<Brain> PlanOwn(object typeOrInstance, BrainOptions options) => () => typeOrInstance is Type type
        ? UserBrain.Adopt(BrainTypes.Instantiate(type, options), options)
        : UserBrain.AdoptExisting(typeOrInstance, options);

    private Func<Brain> PlanHybrid(IDictionary[] rows, BrainOptions options)
    {
        var plans = rows
            .Select(BrainRequest.ReadMount)
            .Select(mount => (mount.At, Create: Plan(mount.Request, options)))
            .ToList();
        return Checked(options, own => new HybridBrain(plans.Select(plan => new MountPoint(plan.At, plan.Create())), own));
    }

    private Func<Brain> PlanRunspace(BrainOptions options)
    {
        object inner = options["Brain"] ?? "Memory";
        if (inner is not (string or Type))
        {
            throw Errors.InvalidOption(
                "The option Brain takes a name or a type, not an instance, because each runspace needs its own brain.");
        }

        options.Allow("Option");
        var request = new BrainRequest(
            inner, options.Text(BrainOptions.Path), BrainRequest.As<IDictionary>(options.Given, "Option"));
        var create = Plan(request, options);
        return Checked(options, own => new PerOwnerBrain(new Runspaces(), create, own));
    }
}
