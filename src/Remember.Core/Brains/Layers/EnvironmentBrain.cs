using System.Collections;

namespace Remember.Core.Brains;

/// <summary>Gives text the meaning that it has in a YAML file.</summary>
internal interface IYamlValues
{
    /// <summary>Text without quotes, such as <c>80</c> or <c>true</c>.</summary>
    Fact Plain(string text);

    /// <summary>A list in brackets, or null if it has a mistake.</summary>
    FactList? List(string text);
}

/// <summary>Reads variables such as <c>ACME__WEB__PORT</c> as settings.</summary>
/// <param name="prefix">How their names start.</param>
/// <param name="beneath">Reads the settings of the lower layers, which say how a key is spelt, and where a list is.</param>
internal sealed class EnvironmentBrain(string prefix, Fact defaults, IYamlValues yaml, Func<ICaller, Fact?> beneath)
    : ComputedBrain("Environment", () => $"{prefix}*", caller => Read(prefix, defaults, yaml, () => beneath(caller)))
{
    private static Fact Read(string prefix, Fact defaults, IYamlValues yaml, Func<Fact?> beneath)
    {
        var variables = Environment.GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .Select(variable => (Name: (string)variable.Key, Text: (string?)variable.Value ?? ""))
            .Where(variable => variable.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase) && variable.Text != "")
            .OrderBy(variable => variable.Name, StringComparer.Ordinal);
        Fact all = FactMap.Empty();
        Fact? lower = null;
        foreach (var (name, text) in variables)
        {
            var types = new SettingTypes(defaults, name, isVariable: true);
            var shown = Overlay.Of(all, lower ??= beneath())!;
            var que = QueOf(name[prefix.Length..], shown, defaults);
            var ways = Enumerable.Range(0, que.Count).Select(que.Take).ToList();
            var list = ways.Find(way => shown.At(way) is FactList || defaults.At(way) is FactList);
            var single = ways.Find(way => defaults.At(way) is Scalar { Value: not null });
            bool isList = types.DefaultAt(que) is FactList || shown.At(que) is FactList;
            var fact = types.Apply(que, isList ? ListOf(name, text, yaml) : yaml.Plain(text));
            if (list is not null && shown.At(que) is null)
            {
                (que, fact) = (list, new Misfit($"{name} names no element of the list {list}. Correct it, or remove it."));
            }
            else if (single is not null)
            {
                (que, fact) = (single, new Misfit($"{name} names a key in {single}, whose default has no keys. Remove it."));
            }

            if (fact is not null && list is not null && list.Count < que.Count)
            {
                // A list is one value, so this layer gets all of it.
                (que, fact) = (list, shown.At(list)!.Put(que.Skip(list.Count), fact, caseSensitive: false));
            }

            all = fact is null ? all : MapPaths.Graft(all, que, fact, caseSensitive: false);
        }

        return all;
    }

    /// <summary>The que that a name means. An underscore also stands for a dash or a dot in a key that exists.</summary>
    private static Que QueOf(string name, Fact shown, Fact defaults)
    {
        var que = Que.Root;
        foreach (string word in name.ToLowerInvariant().Split("__"))
        {
            var there = shown.At(que) is { } fact and not Misfit ? fact : defaults.At(que);
            string key = there?.Child(word) is not null ? word : there?.Children.Select(pair => pair.Key)
                .FirstOrDefault(key => word.Equals(key.Replace('-', '_').Replace('.', '_'), StringComparison.OrdinalIgnoreCase))
                ?? word;
            que = Limits.Check(que.Append(key));
        }

        return que;
    }

    private static Fact ListOf(string name, string text, IYamlValues yaml) => text.TrimStart().StartsWith('[')
        ? yaml.List(text) ?? (Fact)new Misfit($"{name} must be a list, such as a,b or [a, b]. Correct it, or remove it.")
        : new FactList(Array.ConvertAll(text.Split(',', StringSplitOptions.TrimEntries), yaml.Plain));
}
