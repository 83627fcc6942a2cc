using System.Management.Automation.Internal;

namespace RememberModule.Blocks;

/// <summary>The rule for a default: it serves for a missing fact or a null, and a script block runs only then.</summary>
internal static class Fallback
{
    /// <summary>No default, and no value. PowerShell treats it as no output.</summary>
    public static object None { get; } = AutomationNull.Value;

    /// <summary>A setting as the type of its default, unless that is text. Other values stay as they are.</summary>
    public static Fact? Typed(MemoryStore store, Que que, Fact? fact, object? fallback)
    {
        object? model = Ques.Unwrap(fallback);
        if (fact is null or Scalar { Value: null } || model is null or string || ScalarText.TypeOf(model) is null)
        {
            return fact;
        }

        // On a server, the settings of the default store are in no file.
        var mount = store.Core.Mounts.Serving(que);
        bool isSetting = mount.Brain is LayeredBrain or { Name: "Yaml" }
            || (store.StoreName is not null && que.StartsWith(new Que(Homes.Config), StringComparer.OrdinalIgnoreCase));
        if (!isSetting)
        {
            return fact;
        }

        var source = (mount.Brain as LayeredBrain)?.LayerAt(Tx, mount.Inner(que)) ?? mount.Brain;
        var defaults = Fact.Nest(que, new Scalar(model), caseSensitive: false);
        return Misfit.Refuse(new SettingTypes(defaults, source.Location ?? source.Name).Apply(que, Envelope.Open(fact, que)));
    }

    public static object? Apply(Fact? fact, Que que, object? fallback, bool isStored = false)
    {
        object? value = ScriptValue.From(fact, que);
        if (value is not null || (fact is not null && fallback == None))
        {
            return value;
        }

        return Ques.Unwrap(fallback) switch
        {
            ScriptBlock block =>
                WatchedBlock.AsResult(isStored ? WatchedBlock.Invoke(block) : BlockScope.Runnable(block).Invoke()),
            object?[] list => list,
            _ => fallback,
        };
    }
}
