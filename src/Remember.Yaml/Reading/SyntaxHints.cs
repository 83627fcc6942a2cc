using System.Buffers;
using YamlDotNet.Core;

namespace Remember.Yaml.Reading;

/// <summary>Finds the slips that people make in a YAML file, and says how to mend them.</summary>
internal static class SyntaxHints
{
    public const string ComplexKey = "a key must be text, not a map or a list. If this is text, put it in quotes.";
    public const string NothingToMerge = "<< can merge only a map or a list of maps. As an ordinary key, it needs quotes.";
    public const string SecondDocument = "a second document starts here. Put each document in its own file.";

    private const string Tab = "a tab is used for indentation, and YAML allows only spaces there. Replace it.";

    /// <summary>What a web page or a word processor puts where a space was typed.</summary>
    private static readonly SearchValues<char> FalseSpaces =
        SearchValues.Create("\u00a0\u2002\u2003\u2007\u2009\u200b\u202f\u3000\ufeff");

    /// <summary>YAML forbids control characters, and the scanner would pass over a NUL without a word.</summary>
    public static void CheckCharacters(SourceText source)
    {
        string text = source.Text;
        for (int at = 0; text.AsSpan(at).IndexOfAnyInRange('\0', '\u001f') is >= 0 and int skipped; at++)
        {
            at += skipped;
            if (text[at] is not ('\t' or '\r' or '\n'))
            {
                throw source.Invalid(at, $"there is a control character, U+{(int)text[at]:X4}. " + (text[at] == '\0'
                    ? "The file is damaged, is not text, or had text added in another encoding. Restore it, or save it as UTF-8."
                    : $"Remove it, or write it as \\x{(int)text[at]:X2} within double quotes."));
            }
        }
    }

    /// <summary>Refuses text without quotes that was surely meant as something else.</summary>
    public static void CheckPlain(SourceText source, YamlNode node, string text)
    {
        // The scanner overlooks a colon after a word that starts with a star, and one before a closing bracket.
        if (text.Contains(": ", StringComparison.Ordinal) || (text[^1] == ':' && source.Text[node.End] != ':'))
        {
            throw source.Invalid(
                node.ContentStart, "the colon in this text is ambiguous. Put the text, or the key before the colon, in quotes.");
        }

        if (FindFalseSpace(source, node.ContentStart, node.End) is { } odd && source.StartsLine(node.ContentStart))
        {
            throw FalseSpace(source, odd);
        }
    }

    /// <summary>The blanks between a dash and a map or list on its line are indentation, where the scanner allows tabs.</summary>
    public static void CheckIndentation(SourceText source, YamlNode node)
    {
        if (node.Style == Style.Block && source.Text.AsSpan(0, node.ContentStart).TrimEnd(' ') is [.., '\t'] before)
        {
            throw source.Invalid(before.Length - 1, Tab);
        }
    }

    /// <summary>The scanner lets a block scalar that is not indented run on over the start of another document.</summary>
    public static void CheckRootScalar(SourceText source, YamlNode root)
    {
        for (int line = source.NextLine(root.ContentStart); root.IsBlockScalar && line < root.End; line = source.NextLine(line))
        {
            if (source.Text.AsSpan(line) is ['-', '-', '-', ' ' or '\t' or '\r' or '\n', ..])
            {
                throw source.Invalid(line, SecondDocument);
            }
        }
    }

    /// <summary>The error for a fault that YamlDotNet found.</summary>
    public static MemoryException Explain(SourceText source, Exception fault, TokenTrail trail)
    {
        // Some faults come as plain exceptions, and some without a position or with that of the value before a tab.
        string? report = (fault as YamlException)?.Message;
        bool Says(string words) => report?.Contains(words, StringComparison.Ordinal) ?? false;
        var mark = fault is YamlException { Start.Index: > 0 } located && !Says("tab ") ? located.Start : trail.CurrentPosition;
        var (position, openBracket) = (Math.Min((int)mark.Index, source.Text.Length - 1), trail.OpenBracket);
        if (Says("tab ") || (openBracket < 0 && source.Indentation(position).Contains('\t')))
        {
            return source.Invalid(source.LineStart(position) + Math.Max(0, source.Indentation(position).IndexOf('\t')), Tab);
        }

        if (openBracket >= 0 && !Says("quoted scalar"))
        {
            return source.Invalid(
                openBracket,
                $"the {source.Text[openBracket]} that opens here has a mistake at or before line {source.LineNumber(position)}. "
                + "Look for a missing bracket, comma or quote, or a line that is not indented.");
        }

        // A false space makes its line run on into the next, which is where the fault then shows.
        var (start, end) = (source.LineStart(position), source.LineEnd(position));
        int above = start == 0 ? 0 : source.PreviousLine(start);
        if (FindFalseSpace(source, above, end) is { } odd)
        {
            return FalseSpace(source, odd);
        }

        string line = source.Text[start..end].Trim();
        bool lacksColon = !line.Contains(": ", StringComparison.Ordinal) && line is not (['-', ..] or [.., ':']);
        return source.Invalid(position, report switch
        {
            _ when line.StartsWith("```", StringComparison.Ordinal) => Errors.Fence,
            _ when Says("escape") || Says("hexadecimal") =>
                "within double quotes a backslash starts an escape. "
                + "Use single quotes, as in 'C:\\logs', or double each backslash.",
            _ when Says("quoted scalar, found unexpected") || Says("multi-line double-quoted") =>
                "the quote that opens here is not closed, or the lines after it are not indented.",
            _ when Says("cannot start any token") => "text that starts with this character needs quotes.",
            _ when Says("expected ':'") || (Says("expected key") && lacksColon) => "a key needs a colon and then a space.",
            _ when Says("invalid mapping") || Says("values are not allowed") =>
                "a key cannot start here. Check the indentation and the line above; text that has ': ' in it needs quotes.",
            _ when Says("entries are not allowed") =>
                "a list cannot start here. Put it on a line of its own, or put this text in quotes.",
            _ when Says("expected key") || Says("expected '-'") || Says("<document") =>
                "this does not fit what is above it. Check its indentation, and that nothing follows a closing quote or bracket.",
            null => "this is not valid YAML.",
            _ => $"{report.TrimEnd('.')}.",
        });
    }

    /// <summary>The first false space in a stretch, if it stands where a real one would have meant something.</summary>
    private static int? FindFalseSpace(SourceText source, int start, int end)
    {
        int skipped = source.Text.AsSpan(start..end).IndexOfAny(FalseSpaces);
        if (skipped < 0)
        {
            return null;
        }

        int position = start + skipped;
        var before = source.Text.AsSpan(source.LineStart(position)..position).TrimStart(' ');
        return before is "" or "-" or [.., ':'] ? position : null;
    }

    private static MemoryException FalseSpace(SourceText source, int position) => source.Invalid(
        position,
        $"U+{(int)source.Text[position]:X4} is invisible or looks like a space, but counts as text. Retype that part.");
}
