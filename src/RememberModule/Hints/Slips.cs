using System.Management.Automation.Language;
using System.Text.RegularExpressions;

namespace RememberModule.Hints;

/// <summary>
/// Warns of calls that are valid, but often do something other than what was meant. Most warnings are only for a person at
/// the console, since a script may well mean what it says.
/// </summary>
internal static class Slips
{
    /// <summary>PowerShell's error for <c>Set-Memory job 42 x</c> does not mention keys or commas.</summary>
    public static void Refused(PSCmdlet command)
    {
        var call = command.MyInvocation;
        if ((call.MyCommand.Parameters.ContainsKey("Que") || call.MyCommand.Parameters.ContainsKey("Pattern"))
            && Parser.ParseInput(Statement(call), out _, out _).Find(ast => ast is CommandAst, false) is CommandAst typed
            && !typed.CommandElements.Any(element => element is VariableExpressionAst { Splatted: true })
            && StaticParameterBinder.BindCommand(typed).BindingExceptions.Values
                .Any(error => error.BindingException.ErrorId == "PositionalParameterNotFound"))
        {
            command.WriteWarning($"{call.MyCommand.Name} got too many arguments. Put commas between keys, as in job,42, "
                + "and put quotes around text that has spaces.");
        }
    }

    /// <summary>Keys beneath <c>temp</c> are what it is for. A plain value there is more likely a temperature.</summary>
    public static void Sets(PSCmdlet command, MemoryStore store, Que que, Fact fact)
    {
        if (que is [var key] && fact is not FactMap && key.Equals(Homes.Temp, StringComparison.OrdinalIgnoreCase)
            && DefaultStore.Is(store) && IsAtConsole(command))
        {
            Tx.Caller.Warn($"{que} is kept only in memory, and is lost when PowerShell ends. To keep a value, use another key.");
        }
    }

    public static void Added(PSCmdlet command, Que que, IReadOnlyList<Fact> facts)
    {
        if (facts is [FactList] && IsAtConsole(command))
        {
            Tx.Caller.Warn($"The list was added as one element. To add each value, pipe them: 'a', 'b' | Add-Memory {que}");
        }
    }

    /// <summary>It stays PowerShell's own error, with its id and its line. Only the text that is shown grows.</summary>
    public static void FailedOnNothing(RuntimeException error, Que que)
    {
        if (error.ErrorRecord is { InvocationInfo: { } place, FullyQualifiedErrorId: var id } record
            && id is "PropertyNotFound" or "PropertyNotFoundStrict" or "NullArray" or "InvokeMethodOnNull"
            && Regex.IsMatch(Statement(place), @"\$(_|PSItem)[.\[]", RegexOptions.IgnoreCase))
        {
            record.ErrorDetails ??= new ErrorDetails(
                $"{error.Message} There is no value at {Printable.Text(que)} yet, so $_ starts as $null. "
                + "Give a first value with -Default, such as -Default @{} for a map.");
        }
    }

    /// <summary>The property is public, but newer than the library that we build against.</summary>
    private static string Statement(InvocationInfo call) => (string)PSObject.AsPSObject(call).Properties["Statement"].Value;

    /// <summary>
    /// A script that has no file, as in <c>pwsh -Command</c> or a job, looks typed too. Only an interactive host has the function
    /// that reads a line.
    /// </summary>
    private static bool IsAtConsole(PSCmdlet command) => PromptHints.IsTyped(command.MyInvocation)
        && command.InvokeProvider.Item.Exists("Function:PSConsoleHostReadLine");
}
