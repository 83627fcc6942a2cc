using System.Management.Automation.Language;

namespace RememberModule.Hints;

/// <summary>Explains PowerShell's error for <c>Set-Memory job 42 x</c>, which does not mention keys or commas.</summary>
internal static class SurplusArguments
{
    /// <summary>Gives advice if a command that takes keys has more arguments than places for them. It is slow.</summary>
    public static string? AdviceFor(InvocationInfo command)
    {
        var parameters = command.MyCommand.Parameters;
        bool isSurplus = (parameters.ContainsKey("Que") || parameters.ContainsKey("Pattern"))
            && Parser.ParseInput(Statements.Of(command), out _, out _).Find(ast => ast is CommandAst, false) is CommandAst call
            && !call.CommandElements.Any(element => element is VariableExpressionAst { Splatted: true })
            && StaticParameterBinder.BindCommand(call).BindingExceptions.Values
                .Any(error => error.BindingException.ErrorId == "PositionalParameterNotFound");
        return isSurplus
            ? $"{command.MyCommand.Name} got too many arguments. Put commas between keys, as in job,42, "
                + "and put quotes around text that has spaces."
            : null;
    }
}
