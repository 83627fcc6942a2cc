using System.Reflection;

namespace RememberModule.Stores;

/// <summary>Calls the three methods of an object that a user wrote, with plain PowerShell values.</summary>
internal sealed class UserBrain(PSObject instance, string name) : IThreeMethods
{
    [ThreadStatic]
    private static int t_calls;

    /// <summary>Whether a user's brain is at work. It keeps protected values as the encrypted text that it was given.</summary>
    public static bool IsRunning => t_calls > 0;

    /// <summary>The brain for an object that a script has made itself, and which has therefore had its options already.</summary>
    public static Brain AdoptExisting(object given, BrainOptions options)
    {
        if ((Ques.Unwrap(given) as IHasStore)?.Store.Brain is { } whole)
        {
            given = ScriptWrappers.Of(whole);
        }

        var instance = PSObject.AsPSObject(given);
        BrainTypes.Check(instance.BaseObject.GetType(), instance);
        options.Allow(BrainOptions.CaseSensitive);
        RefuseOwnOptions(NameOf(instance), options);
        return Adopt(given, options);
    }

    public static Brain Adopt(object given, BrainOptions options)
    {
        var instance = PSObject.AsPSObject(given);
        var builtIn = (instance.BaseObject as StoreBrain)?.Core.Brain;
        if (builtIn is not null && !BrainTypes.Overrides(instance.BaseObject.GetType()) && Obeys(builtIn, options))
        {
            return builtIn;
        }

        options[BrainOptions.CaseSensitive] = builtIn?.CaseSensitive ?? options[BrainOptions.CaseSensitive];
        string name = NameOf(instance);
        return new ThreeMethodBrain(name, new UserBrain(instance, name), builtIn as LeafBrain, options) { ScriptWrapper = given };
    }

    /// <summary>With no constructor to hand them to, only the options that the store itself applies are known.</summary>
    public static void RefuseOwnOptions(string brain, BrainOptions options)
    {
        options.Allow(BrainOptions.ReadOnly, BrainOptions.Timeout);
        options.RefuseUnknown(brain);
    }

    /// <summary>Runs the user's code outside any transaction, and puts the brain's name to whatever it throws.</summary>
    public static T Call<T>(string brain, string doing, Func<T> call)
    {
        t_calls++;
        try
        {
            using var scope = AmbientTransaction.EnterIndependent();
            return call();
        }
        catch (Exception error) when (error is not (PipelineStoppedException or FlowControlException))
        {
            while (error is TargetInvocationException or MethodInvocationException && error.InnerException is not null)
            {
                error = error.InnerException;
            }

            throw Errors.BrainFailed(brain, doing, error);
        }
        finally
        {
            t_calls--;
        }
    }

    public void Remember(Que que, Fact fact) => Invoke(nameof(Remember), que, [ScriptValue.From(fact, que: null)]);

    public Fact? Recall(Que que)
    {
        object? value = Invoke(nameof(Recall), que);
        return Ques.Unwrap(value) is null ? null : FactBuilder.Build(value, que);
    }

    public void Forget(Que que) => Invoke(nameof(Forget), que);

    private static string NameOf(PSObject instance) =>
        instance.BaseObject is PSCustomObject ? instance.TypeNames[0] : instance.BaseObject.GetType().Name;

    private static bool Obeys(Brain brain, BrainOptions options) =>
        (options.Flag(BrainOptions.ReadOnly) ?? brain.ReadOnly) == brain.ReadOnly
        && (!options.Given.ContainsKey(BrainOptions.Timeout) || options.Duration(BrainOptions.Timeout) == brain.Timeout);

    private object? Invoke(string method, Que que, params object?[] rest) =>
        Call(name, $"{method} at {que}", () => instance.Methods[method].Invoke([que.ToArray(), .. rest]));
}
