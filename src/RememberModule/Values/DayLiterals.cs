using System.Globalization;
using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;

namespace RememberModule.Values;

/// <summary>
/// To PowerShell, 7d is the decimal number 7, which would pass for seven seconds. An argument keeps its spelling, but a
/// variable or a hashtable does not, and arithmetic gives decimals too. So the calling scripts are searched for the literal.
/// </summary>
internal static class DayLiterals
{
    /// <summary>The text of a number of days that a script wrote without quotes, or else the value as it is.</summary>
    public static object? Restore(object? value)
    {
        if (Ques.Unwrap(value) is not decimal number)
        {
            return value;
        }

        string literal = string.Create(CultureInfo.InvariantCulture, $"{number}d");
        var callers = Runspace.DefaultRunspace?.Debugger?.GetCallStack() ?? [];
        return callers.Any(frame => Has(frame.Position.StartScriptPosition.GetFullScript(), literal)) ? literal : value;
    }

    private static bool Has(string? script, string literal)
    {
        if (script?.Contains(literal, StringComparison.OrdinalIgnoreCase) != true)
        {
            return false;
        }

        Parser.ParseInput(script, out var tokens, out _);
        return tokens.OfType<NumberToken>().Any(token => token.Text.Equals(literal, StringComparison.OrdinalIgnoreCase));
    }
}
