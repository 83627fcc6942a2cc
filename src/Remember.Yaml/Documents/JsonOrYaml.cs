using System.Text.RegularExpressions;
using Remember.Yaml.Json;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Documents;

/// <summary>Decides whether a file is JSON or YAML, and has it read as that.</summary>
internal static partial class Syntax
{
    public static bool IsNamedJson(string path) => Path.GetExtension(path).ToUpperInvariant() is ".JSON" or ".JSONC";

    /// <summary>What is valid as JSON with comments is JSON, whatever its name. All else is tried as YAML.</summary>
    public static (YamlNode? Root, int ContentEnd) Read(ICaller caller, SourceText source, bool caseSensitive)
    {
        bool isNamed = IsNamedJson(source.Path);
        bool startsAsJson = source.Text.AsSpan().TrimStart() is ['{' or '[', ..] or ['/', '/' or '*', ..];
        var json = isNamed || startsAsJson ? JsonComposer.Compose(caller, source, caseSensitive) : null;

        // Brackets with no text in them, such as an empty {}, are as likely meant as YAML.
        if (json is { Fault: null } && (isNamed || (json.Root is not null && (json.HasComments || source.Text.Contains('"')))))
        {
            source.IsJson = true;
            return (json.Root, source.Text.Length);
        }

        source.NotJson = isNamed ? json!.Fault : null;
        return ReadYaml(caller, source, caseSensitive, startsAsJson && (isNamed || json!.HasComments) ? json!.Fault : null);
    }

    /// <summary>Given the fault of a file that was meant as JSON, it reports that unless YAML makes good sense of it.</summary>
    private static (YamlNode? Root, int End) ReadYaml(ICaller caller, SourceText source, bool caseSensitive, JsonFault? fault)
    {
        try
        {
            var (root, end) = Composer.Compose(caller, source, caseSensitive);
            if (root is not null && source.NotJson is not null && FindYamlEscape(source, root) is { } escape)
            {
                fault = JsonFault.At(source, escape);
            }
            else if (fault is null || root is null || !TakesCommentForText(source, root))
            {
                return (root, end);
            }
        }
        catch (MemoryException error) when (error.Id == ErrorId.YamlInvalid && fault is not null)
        {
            // What JSON has against the file is more to the point.
        }

        throw source.Invalid(fault.Position, fault.Message);
    }

    /// <summary>Where the letter after a backslash is, in double quotes, that JSON has no escape for.</summary>
    private static int? FindYamlEscape(SourceText source, YamlNode node) => node.Style == Style.DoubleQuoted
        ? Escape().Matches(source.Text[node.ContentStart..node.End]).FirstOrDefault(escape => escape.Length == 1) is { } odd
            ? node.ContentStart + odd.Index + 1
            : null
        : node.Entries.SelectMany(entry => new[] { entry.Key, entry.Value }).OfType<YamlNode>()
            .Select(part => FindYamlEscape(source, part)).FirstOrDefault(position => position is not null);

    [GeneratedRegex(@"\\[""\\/bfnrtu]?")]
    private static partial Regex Escape();

    private static bool TakesCommentForText(SourceText source, YamlNode node) => node is { Style: Style.Plain, Fact: Scalar }
        ? CommentInText().IsMatch(source.Text.AsSpan(node.ContentStart..node.End))
        : node.Entries.Any(entry =>
            TakesCommentForText(source, entry.Value) || (entry.Key is { } key && TakesCommentForText(source, key)));

    /// <summary>A comment after a blank, after a value, or before more words. A URL or a path is none of those.</summary>
    [GeneratedRegex(@"\s/[/*]|^(-?[\d.]+|true|false|null)/[/*]|^/[/*]\S*\s")]
    private static partial Regex CommentInText();
}
