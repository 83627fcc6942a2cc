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

    /// <summary>What a running block, or the code that it has called, has set a preference to, if anything.</summary>
    public static object? SetInside(ScriptBlock block, string preference) => Frames
        .Reverse()
        .SkipWhile(frame => !Contains(block.Ast.Extent, frame.Position))
        .Select(frame => frame.GetFrameVariables().GetValueOrDefault(preference)?.Value)
        .LastOrDefault(value => value is not null);

    private static bool Contains(IScriptExtent outer, IScriptExtent? inner) =>
        inner?.StartOffset >= outer.StartOffset && inner.EndOffset <= outer.EndOffset
        && inner.StartScriptPosition.GetFullScript() == outer.StartScriptPosition.GetFullScript();
}
