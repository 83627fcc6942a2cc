using YamlDotNet.Core;

namespace Remember.Yaml.Reading;

/// <summary>Words the error for a mistake in a YAML file: the parser's message, or a hint for a common slip.</summary>
internal static class SyntaxHints
{
    public const string ComplexKey = "a key must be text, not a map or a list. If this is text, put it in quotes.";
    public const string NothingToMerge = "<< can merge only a map or a list of maps. As an ordinary key, it needs quotes.";
    public const string SecondDocument = "a second document starts here. Put each document in its own file.";
    public const string Tab = "a tab is used for indentation, and YAML allows only spaces there. Replace it.";

    public static MemoryException Explain(SourceText source, Exception fault, TokenTrail trail)
    {
        // Some faults come as plain exceptions, and some without a position or with that of the value before a tab.
        string report = fault is YamlException ? fault.Message.TrimEnd('.') : "this is not valid YAML";
        bool Says(string words) => report.Contains(words, StringComparison.Ordinal);
        var mark = fault is YamlException { Start.Index: > 0 } located && !Says("tab ") ? located.Start : trail.CurrentPosition;
        int position = Math.Min((int)mark.Index, source.Text.Length - 1);
        int line = source.LineStart(position);

        // A false space makes its line run on into the next, which is where the parser then fails.
        ScannerChecks.Spaces(source, line == 0 ? 0 : source.PreviousLine(line), source.LineEnd(position));
        return source.Invalid(position, report switch
        {
            _ when Says("escape") || Says("hexadecimal") => @"a backslash starts an escape. Use single quotes, as in 'C:\logs'.",
            _ when trail.OpenBracket >= 0 => $"{report}. Check the bracket on line {source.LineNumber(trail.OpenBracket)}.",
            _ when Says("tab ") || source.Indentation(position).Contains('\t') => Tab,
            _ when source.Text.AsSpan(line).StartsWith("```") => Errors.Fence,
            _ => $"{report}. Check the indentation, the quotes, and that a space follows each key's colon.",
        });
    }
}
