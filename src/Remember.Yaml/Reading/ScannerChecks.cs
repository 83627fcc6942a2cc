using System.Buffers;
using Remember.Core.Files;

namespace Remember.Yaml.Reading;

/// <summary>Refuses the faults that YamlDotNet's scanner lets pass, and would read as something else.</summary>
internal static class ScannerChecks
{
    /// <summary>What a web page or a word processor puts where a space was typed.</summary>
    private static readonly SearchValues<char> FalseSpaces =
        SearchValues.Create("\u00a0\u2002\u2003\u2007\u2009\u200b\u202f\u3000\ufeff");

    /// <summary>YAML forbids control characters, and the scanner would skip a NUL.</summary>
    public static void Characters(SourceText source)
    {
        string text = source.Text;
        for (int at = 0; text.AsSpan(at).IndexOfAnyInRange('\0', '\u001f') is >= 0 and int skipped; at++)
        {
            at += skipped;
            if (text[at] is not ('\t' or '\r' or '\n'))
            {
                throw source.Invalid(at, $"there is a control character, U+{(int)text[at]:X4}. "
                    + (text[at] == '\0' ? TextForm.HowToName : "Remove it."));
            }
        }
    }

    /// <summary>Refuses text without quotes that was surely meant as something else.</summary>
    public static void Plain(SourceText source, YamlNode node, string text)
    {
        // The scanner overlooks a colon after a word that starts with a star, and one before a closing bracket.
        if (text.Contains(": ", StringComparison.Ordinal) || (text[^1] == ':' && source.Text[node.End] != ':'))
        {
            throw source.Invalid(
                node.ContentStart, "the colon in this text is ambiguous. Put the text, or the key before the colon, in quotes.");
        }

        if (text.AsSpan().ContainsAny(FalseSpaces) && source.StartsLine(node.ContentStart))
        {
            Spaces(source, node.ContentStart, node.End);
        }
    }

    /// <summary>Refuses a false space that stands where a real one would have meant something.</summary>
    public static void Spaces(SourceText source, int start, int end)
    {
        int at = start + source.Text.AsSpan(start..end).IndexOfAny(FalseSpaces);
        if (at >= start && source.Text.AsSpan(source.LineStart(at)..at).TrimStart(' ') is "" or "-" or [.., ':'])
        {
            throw source.Invalid(at, $"U+{(int)source.Text[at]:X4} looks like a space, but counts as text. Retype it.");
        }
    }

    /// <summary>The blanks between a dash and a map or list on its line are indentation, where the scanner allows tabs.</summary>
    public static void Indentation(SourceText source, YamlNode node)
    {
        if (node.Style == Style.Block && source.Text.AsSpan(0, node.ContentStart).TrimEnd(' ') is [.., '\t'] before)
        {
            throw source.Invalid(before.Length - 1, SyntaxHints.Tab);
        }
    }

    /// <summary>The scanner lets a block scalar that is not indented run on over the start of another document.</summary>
    public static void RootScalar(SourceText source, YamlNode root)
    {
        for (int line = source.NextLine(root.ContentStart); root.IsBlockScalar && line < root.End; line = source.NextLine(line))
        {
            if (source.Text.AsSpan(line) is ['-', '-', '-', ' ' or '\t' or '\r' or '\n', ..])
            {
                throw source.Invalid(line, SyntaxHints.SecondDocument);
            }
        }
    }
}
