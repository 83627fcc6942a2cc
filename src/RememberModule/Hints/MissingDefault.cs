using System.Text.RegularExpressions;

namespace RememberModule.Hints;

/// <summary>Explains the error of an update whose block reaches into <c>$_</c> where nothing is stored yet.</summary>
internal static partial class MissingDefault
{
    public static bool Caused(RuntimeException error) =>
        error.ErrorRecord is
        {
            FullyQualifiedErrorId: "PropertyNotFound" or "PropertyNotFoundStrict" or "NullArray" or "InvokeMethodOnNull",
            InvocationInfo: { } place,
        }
        && IntoTopic().IsMatch(Statements.Of(place));

    /// <summary>It stays PowerShell's own error, with its id and its line. Only the text that is shown grows.</summary>
    public static void Explain(RuntimeException error, Que que) => error.ErrorRecord.ErrorDetails ??= new ErrorDetails(
        $"{error.Message} There is no value at {Printable.Text(que)} yet, so $_ starts as $null. "
        + "Give a first value with -Default, such as -Default @{} for a map.");

    [GeneratedRegex(@"\$(_|PSItem)[.\[]", RegexOptions.IgnoreCase)]
    private static partial Regex IntoTopic();
}
