using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;

namespace RememberModule.Hosting;

/// <summary>Questions about the calls that are running.</summary>
internal static class CallStack
{
    /// <summary>Innermost first.</summary>
    public static IEnumerable<CallStackFrame> Frames => Runspace.DefaultRunspace?.Debugger?.GetCallStack() ?? [];

    /// <summary>For the history of a method or the drive, which are not told who called them.</summary>
    public static ScriptLine? Line =>
        Frames.FirstOrDefault() is { } frame ? ScriptLine.Of(frame.ScriptName, frame.ScriptLineNumber) : null;

    /// <summary>The calls that lead from a running block to the code that runs now, outermost first.</summary>
    public static IEnumerable<InvocationInfo?> Inside(ScriptBlock block) => Frames
        .TakeWhile(frame => !Contains(block.Ast.Extent, frame.Position))
        .Reverse()
        .Select(frame => frame.InvocationInfo);

    /// <summary>The variables that a running block has set, where PowerShell keeps them apart from its scope.</summary>
    public static IEnumerable<PSVariable> LocalsOf(ScriptBlock block) =>
        Frames.Where(frame => Contains(block.Ast.Extent, frame.Position)).SelectMany(frame => frame.GetFrameVariables().Values);

    public static Ast? CodeOf(InvocationInfo? call) => call?.MyCommand switch
    {
        FunctionInfo function => function.ScriptBlock.Ast,
        ExternalScriptInfo script => script.ScriptBlock.Ast,
        ScriptInfo block => block.ScriptBlock.Ast,
        _ => null,
    };

    private static bool Contains(IScriptExtent outer, IScriptExtent? inner) =>
        inner?.StartOffset >= outer.StartOffset && inner.EndOffset <= outer.EndOffset
        && inner.StartScriptPosition.GetFullScript() == outer.StartScriptPosition.GetFullScript();
}
