using Remember.Yaml.Json;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Documents;

/// <summary>Decides whether a file is JSON or YAML, and has it read as that.</summary>
internal static class JsonOrYaml
{
    public static bool IsNamedJson(string path) => Path.GetExtension(path).ToUpperInvariant() is ".JSON" or ".JSONC";

    /// <summary>A .json file must be JSON. A file of another name is JSON if it is valid as that, and otherwise YAML.</summary>
    public static (YamlNode? Root, int ContentEnd) Read(ICaller caller, SourceText source, bool caseSensitive)
    {
        bool startsAsJson = source.Text.AsSpan().TrimStart() is ['{' or '[', ..] or ['/', '/' or '*', ..];
        var json = startsAsJson || IsNamedJson(source.Path) ? JsonComposer.Compose(caller, source, caseSensitive) : null;
        source.IsJson = json is not null && IsMeantAsJson(source, json);
        return !source.IsJson ? Composer.Compose(caller, source, caseSensitive)
            : json!.Fault is { } fault ? throw fault
            : (json.Root, source.Text.Length);
    }

    private static bool IsMeantAsJson(SourceText source, JsonComposer json) => IsNamedJson(source.Path) || (json.Fault is null

        // Brackets with no text in them, such as an empty {}, are as likely meant as YAML.
        ? json.Root is not null && (json.HasComments || source.Text.Contains('"'))

        // YAML would take a // comment for text.
        : json.HasComments && Path.GetExtension(source.Path).ToUpperInvariant() is not (".YAML" or ".YML"));
}
