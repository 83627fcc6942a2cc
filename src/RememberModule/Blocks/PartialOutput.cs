using System.Collections.ObjectModel;
using System.Management.Automation.Internal;
using System.Reflection;

namespace RememberModule.Blocks;

/// <summary>
/// Keeps what a block had written when it failed. InvokeWithContext drops that, and a pipeline would run the block in another
/// scope, so this calls the private method behind InvokeWithContext.
/// </summary>
internal sealed class PartialOutput
{
    private static readonly PrivateMembers Private = new("the last output of a failed block is not shown");
    private static readonly MethodInfo? InvokeWithPipe = Private.Method(typeof(ScriptBlock), "InvokeWithPipe");
    private static readonly ParameterInfo[] Parameters = InvokeWithPipe?.GetParameters() ?? [];
    private static readonly ConstructorInfo? NewPipe = Private.Constructor(Private.Type("Internal.Pipe"), typeof(List<object>));

    private readonly List<object?> _written = [];

    public IReadOnlyList<object?> Written => _written;

    /// <summary>Does what InvokeWithContext does.</summary>
    public Collection<PSObject> Invoke(ScriptBlock block, List<PSVariable> variables, object?[] arguments)
    {
        if (!Private.AreThere)
        {
            return block.InvokeWithContext(null, variables, arguments);
        }

        var topic = variables.Find(variable => variable.Name == "_");
        object?[] given = Array.ConvertAll(Parameters, parameter => parameter.Name switch
        {
            "useLocalScope" => true,
            "errorHandlingBehavior" => Enum.Parse(parameter.ParameterType, "WriteToCurrentErrorPipe"),
            "dollarUnder" when topic is not null => topic.Value,
            "dollarUnder" or "input" or "scriptThis" => AutomationNull.Value,
            "outputPipe" => NewPipe!.Invoke([_written]),
            "variablesToDefine" => variables.FindAll(variable => variable != topic),
            "args" => arguments,
            _ => null,
        });
        InvokeWithPipe!.Invoke(block, BindingFlags.DoNotWrapExceptions, null, given, null);
        return [.. _written.Select(item => item is null ? null! : PSObject.AsPSObject(item))];
    }
}
