using System.Collections;
using Remember.Core.Brains;
using Remember.Yaml.Reading;

namespace Remember.Yaml;

/// <summary>Reads variables such as <c>ACME__WEB__PORT</c> as settings, each typed as plain YAML text would be.</summary>
internal sealed class EnvironmentBrain(string prefix) : ComputedBrain("Environment", $"{prefix}*", _ => Read(prefix))
{
    private static Fact Read(string prefix) => Environment.GetEnvironmentVariables()
        .Cast<DictionaryEntry>()
        .Select(variable => (Name: (string)variable.Key, Text: (string?)variable.Value ?? ""))
        .Where(variable => variable.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
        .OrderBy(variable => variable.Name, StringComparer.Ordinal)
        .Aggregate((Fact)FactMap.Empty(), (all, variable) => MapPaths.Graft(
            all,
            Limits.Check(new Que(variable.Name[prefix.Length..].ToLowerInvariant().Split("__"))),
            Scalar.Of(CoreSchema.Read(variable.Text)),
            caseSensitive: false));
}
