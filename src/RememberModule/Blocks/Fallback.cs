using System.Management.Automation.Internal;

namespace RememberModule.Blocks;

/// <summary>The rule for a default: it serves for a missing fact or a null, and a script block runs only then.</summary>
internal static class Fallback
{
    /// <summary>No default, and no value. PowerShell treats it as no output.</summary>
    public static object None { get; } = AutomationNull.Value;

    public static object? Apply(Fact? fact, object? fallback, bool isStored = false)
    {
        bool hasValue = fact is not (null or Scalar { Value: null });
        if (hasValue || (fact is not null && fallback == None))
        {
            return ScriptValue.From(fact);
        }

        return Ques.Unwrap(fallback) switch
        {
            ScriptBlock block => Strict.AsResult(isStored ? Strict.Invoke(block) : block.Invoke()),
            object?[] list => list,
            _ => fallback,
        };
    }
}
