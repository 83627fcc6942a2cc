using System.Reflection;

namespace RememberModule.Hosting;

/// <summary>Reads <c>InvocationInfo.Statement</c>, which PowerShell 7.4 has but the reference assembly lacks.</summary>
internal static class Statements
{
    private static readonly PropertyInfo? Statement = typeof(InvocationInfo).GetProperty("Statement");

    /// <summary>The text of the command or statement, as it was written.</summary>
    public static string Of(InvocationInfo invocation) => Statement?.GetValue(invocation) as string ?? "";
}
