using System.Collections;
using System.Text;
using Remember.Core.Brains;
using Remember.Yaml.Documents;
using Remember.Yaml.Reading;

namespace Remember.Yaml;

/// <summary>Reads variables such as <c>ACME__WEB__PORT</c> as settings.</summary>
/// <param name="prefix">How their names start.</param>
/// <param name="beneath">Reads the settings of the lower layers, which say how a key is spelt, and where a list is.</param>
internal sealed class EnvironmentBrain(string prefix, SettingTypes types, Func<ICaller, Fact?> beneath)
    : ComputedBrain("Environment", () => $"{prefix}*", caller => Read(caller, prefix, types, beneath))
{
    private static Fact Read(ICaller caller, string prefix, SettingTypes types, Func<ICaller, Fact?> beneath)
    {
        var variables = Environment.GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .Select(variable => (Name: (string)variable.Key, Text: (string?)variable.Value ?? ""))
            .Where(variable => variable.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
            .OrderBy(variable => variable.Name, StringComparer.Ordinal);
        Fact all = FactMap.Empty();
        Fact? lower = null;
        foreach (var (name, text) in variables)
        {
            var (que, there, list) = Locate(name[prefix.Length..], Overlay.Of(all, lower ??= beneath(caller)));
            if (list is not null && there is null)
            {
                types.WarnOnce(caller, $"{name} is ignored, because the list at {list.Value.Que} has nothing there.");
            }
            else if ((text.Length > 0 || there is null)
                && types.Apply(caller, name, que, there is FactList ? ListOf(text) : Plain(text), isVariable: true) is { } fact)
            {
                // A list is one value, so this layer gets all of it.
                all = list is var (at, whole)
                    ? MapPaths.Graft(all, at, whole.Put(que.Skip(at.Count), fact, caseSensitive: false), caseSensitive: false)
                    : MapPaths.Graft(all, que, fact, caseSensitive: false);
            }
        }

        return all;
    }

    /// <summary>The que that a name means, what is there so far, and the outermost list on the way.</summary>
    private static (Que Que, Fact? There, (Que Que, Fact Fact)? List) Locate(string name, Fact? there)
    {
        var (que, list) = (Que.Root, ((Que, Fact)?)null);
        foreach (string word in name.ToLowerInvariant().Split("__"))
        {
            string key = there?.Child(word) is not null ? word : there?.Children.Select(pair => pair.Key)
                .FirstOrDefault(key => word.Equals(key.Replace('-', '_').Replace('.', '_'), StringComparison.OrdinalIgnoreCase))
                ?? word;
            list ??= there is FactList ? (que, there) : null;
            (que, there) = (Limits.Check(que.Append(key)), there?.Child(key));
        }

        return (que, there, list);
    }

    private static Fact Plain(string text) => new YamlNode
    {
        Fact = Scalar.Of(CoreSchema.Read(text)),
        Markup = new Markup(Style.Plain, Tag: null, IsForeign: false, text),
    }.Fact;

    private static Fact ListOf(string text)
    {
        try
        {
            return text.TrimStart().StartsWith('[')
                ? new Document(ICaller.Nobody, "", caseSensitive: false, Encoding.UTF8.GetBytes(text)).Facts
                : new FactList(Array.ConvertAll(text.Split(',', StringSplitOptions.TrimEntries), Plain));
        }
        catch (MemoryException)
        {
            return Plain(text);
        }
    }
}
