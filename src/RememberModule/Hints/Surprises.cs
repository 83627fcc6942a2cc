using System.Text.RegularExpressions;
using RememberModule.Stores;

namespace RememberModule.Hints;

/// <summary>
/// Tells a person at the console about a call that is valid, but often does something other than what they meant.
/// A script may well mean it, and gets no warning.
/// </summary>
internal static class Surprises
{
    public static void ForDuration(PSCmdlet command, string parameter, TimeSpan span)
    {
        if (span < TimeSpan.FromHours(1) || !IsTyped(command))
        {
            return;
        }

        string clock = $"{span.Hours}:{span.Minutes:00}";
        if (Regex.IsMatch(Statements.Of(command.MyInvocation), $@"(?<![\d.]:?)0?{clock}(?![\d:])"))
        {
            string shorter = span.Minutes == 0 ? $"{span.Hours}m" : $"0:{clock}";
            Caller.Warn($"-{parameter} {clock} means hours and minutes. For minutes and seconds, write {shorter}.");
        }
    }

    public static void ForAppend(PSCmdlet command, Que que, IReadOnlyList<Fact> facts)
    {
        if (facts is [FactList] && IsTyped(command))
        {
            Caller.Warn($"The list was added as one element. To add each value, pipe them: 'a', 'b' | Add-Memory {que}");
        }
    }

    /// <summary>Keys beneath <c>temp</c> are what it is for. A plain value there is more likely a temperature.</summary>
    public static void ForValue(PSCmdlet command, MemoryStore store, Que que, Fact fact)
    {
        if (que is [var key] && fact is not FactMap && key.Equals(Homes.Temp, StringComparison.OrdinalIgnoreCase)
            && DefaultStore.Is(store) && IsTyped(command))
        {
            Caller.Warn($"{que} is kept only in memory, and is lost when PowerShell ends. To keep a value, use another key.");
        }
    }

    /// <summary>
    /// A script that has no file, as in <c>pwsh -Command</c> or a job, looks typed too. Only an interactive host has the function
    /// that reads a line.
    /// </summary>
    private static bool IsTyped(PSCmdlet command) => PromptHints.IsTyped(command.MyInvocation)
        && command.InvokeProvider.Item.Exists("Function:PSConsoleHostReadLine");
}
