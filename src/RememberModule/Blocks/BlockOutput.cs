using System.Collections.ObjectModel;
using System.Management.Automation.Internal;
using System.Reflection;

namespace RememberModule.Blocks;

/// <summary>
/// Gets a block's output as it is made, and so has it even if the block fails. InvokeWithContext holds it back, and a pipeline
/// would run the block in another scope, so this calls the private method behind InvokeWithContext.
/// </summary>
/// <param name="send">Takes each object, which is then not kept.</param>
internal sealed class BlockOutput(Action<PSObject?>? send = null) : Collection<PSObject>
{
    private static readonly PrivateMembers Private = new("read a block's output as it is made");
    private static readonly MethodInfo? InvokeWithPipe = Private.Method(typeof(ScriptBlock), "InvokeWithPipe");
    private static readonly ParameterInfo[] Parameters = InvokeWithPipe?.GetParameters() ?? [];
    private static readonly ConstructorInfo? NewPipe =
        Private.Constructor(Private.Type("Internal.Pipe"), typeof(Collection<PSObject>));

    /// <summary>Does what InvokeWithContext does.</summary>
    public Collection<PSObject> Invoke(ScriptBlock block, List<PSVariable> variables, object?[] arguments)
    {
        Private.Require();
        var topic = variables.Find(variable => variable.Name == "_");
        object?[] given = Array.ConvertAll(Parameters, parameter => parameter.Name switch
        {
            "useLocalScope" => true,
            "errorHandlingBehavior" => Enum.Parse(parameter.ParameterType, "WriteToCurrentErrorPipe"),
            "dollarUnder" when topic is not null => topic.Value,
            "dollarUnder" or "input" or "scriptThis" => AutomationNull.Value,
            "outputPipe" => NewPipe!.Invoke([this]),
            "variablesToDefine" => variables.FindAll(variable => variable != topic),
            "args" => arguments,
            _ => null,
        });
        InvokeWithPipe!.Invoke(block, BindingFlags.DoNotWrapExceptions, null, given, null);
        return this;
    }

    protected override void InsertItem(int index, PSObject item)
    {
        if (send is null)
        {
            base.InsertItem(index, item);
        }
        else
        {
            send(item);
        }
    }
}
