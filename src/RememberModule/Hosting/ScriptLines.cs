using System.Management.Automation.Runspaces;

namespace RememberModule.Hosting;

/// <summary>Finds the file and the line that a call came from, for the history.</summary>
internal static class ScriptLines
{
    public static ScriptLine? Of(InvocationInfo command) => ScriptLine.Of(command.ScriptName, command.ScriptLineNumber);

    /// <summary>For a method or the drive, which are not told who called them.</summary>
    public static ScriptLine? Running => Runspace.DefaultRunspace?.Debugger?.GetCallStack().FirstOrDefault() is { } frame
        ? ScriptLine.Of(frame.ScriptName, frame.ScriptLineNumber)
        : null;
}
