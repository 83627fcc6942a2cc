using System.Management.Automation.Internal;
using RememberModule.Conversion;

namespace RememberModule.Blocks;

/// <summary>The rule for a default: it serves for a missing fact or a null, and a script block runs only then.</summary>
internal static class Fallback
{
    /// <summary>No default, and no value. PowerShell treats it as no output.</summary>
    public static object None { get; } = AutomationNull.Value;

    public static object? Apply(Fact? fact, object? fallback) =>
        fact is not (null or Scalar { Value: null }) || (fact is not null && fallback == None) ? Values.From(fact)
        : Ques.Unwrap(fallback) is ScriptBlock block ? Strict.AsResult(block.Invoke())
        : fallback is PSObject { BaseObject: object?[] list } ? list
        : fallback;
}
