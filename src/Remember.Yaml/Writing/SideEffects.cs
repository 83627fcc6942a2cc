using Remember.Yaml.Documents;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>Finds what a write does for other readers of the file that its facts do not show, and words the warnings.</summary>
internal sealed class SideEffects(string file)
{
    private readonly List<string> _warnings = [];
    private readonly List<string> _path = [];

    private Que Here => new([.. _path]);

    /// <param name="wanted">The facts that it was to hold.</param>
    /// <param name="saved">The same facts, as they were read back from the new text.</param>
    public static IReadOnlyList<string> Of(Document old, Fact wanted, Fact saved)
    {
        var effects = new SideEffects(old.Path);
        effects.CheckChange(old.Facts, wanted);
        effects.CheckSaved(wanted, saved);
        return effects._warnings;
    }

    /// <summary>A map or list counts as the same one for as long as it keeps a pair or an element.</summary>
    private static bool IsWrittenOver(Fact old, Fact wanted) => (old, wanted) switch
    {
        (FactMap { Count: > 0 }, FactMap { Count: > 0 }) =>
            wanted.Unordered.All(pair => old.Child(pair.Key) is null && pair.Value.Origin is null),
        (FactList { Count: > 0 }, FactList { Count: > 0 }) when Origins.Counterparts(old, wanted) is var counterpart =>
            wanted.Unordered.All(pair => counterpart(pair.Key) is not { } before || IsWrittenOver(before, pair.Value)),
        _ => old.Kind != wanted.Kind || (old is Scalar && !old.SameAs(wanted)),
    };

    private static string Named(Meaning meaning) =>
        meaning.Tag is { } tag ? $"tag {tag}" : $"spelling {Quoting.Cut(meaning.Bare ?? "", 40)}".TrimEnd();

    private void CheckChange(Fact? old, Fact wanted)
    {
        old ??= (wanted.Origin as YamlNode)?.Fact;
        if (old == wanted)
        {
            return;
        }

        CheckTag(old, wanted);

        var counterpart = Origins.Counterparts(old, wanted);
        foreach (var (key, child) in wanted.Children)
        {
            _path.Add(key);
            CheckChange(counterpart(key), child);
            _path.RemoveAt(_path.Count - 1);
        }
    }

    private void CheckTag(Fact? old, Fact wanted)
    {
        if (old is null || Meaning.Of(old).Tag is not { } tag)
        {
            return;
        }

        if (Meaning.Of(wanted).Tag != tag)
        {
            Warn(Here, $"had the tag {tag}, which was removed with the old value.");
        }
        else if (IsWrittenOver(old, wanted))
        {
            Warn(Here, $"keeps its tag {tag}, so programs that know this tag will apply it to the new value. "
                + "To write the value without the tag, remove it first.");
        }
    }

    private void CheckSaved(Fact wanted, Fact saved)
    {
        if (Markup.Of(wanted) != Markup.Of(saved))
        {
            CheckKept(Meaning.Of(wanted), Meaning.Of(saved));
        }

        foreach (var (key, child) in wanted.Unordered)
        {
            _path.Add(key);
            if (Markup.OfKey(wanted, key) is { } markup)
            {
                CheckKept(Meaning.Of(markup, key), Meaning.Of(Markup.OfKey(saved, key), key));
            }

            CheckSaved(child, saved.Child(key)!);
            _path.RemoveAt(_path.Count - 1);
        }
    }

    private void CheckKept(Meaning wanted, Meaning saved)
    {
        if (wanted.LacksLastBreak && !saved.LacksLastBreak)
        {
            Warn(Here, "ended the file, without a line break. After this write, some programs read one at the end of its text.");
        }
        else if (wanted != saved)
        {
            var lost = wanted.Tag == saved.Tag ? wanted with { Tag = null } : wanted;
            Warn(Here, $"could not keep its {Named(lost)}, so other programs may read another value there.");
        }
    }

    private void Warn(Que que, string what) =>
        _warnings.Add($"{(_warnings.Count == 0 ? $"In {file}," : "Also,")} {(que.IsRoot ? "the root" : que)} {what}");
}
