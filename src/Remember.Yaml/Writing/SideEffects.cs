using Remember.Yaml.Documents;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>Finds what a write does for other readers of the file that its facts do not show, and words the warnings.</summary>
internal sealed class SideEffects(string file)
{
    private readonly List<string> _warnings = [];
    private readonly List<string> _path = [];

    // A value that has gone from one place and come to another without its origin was moved by a script, as plain data.
    private readonly List<Fact> _gone = [];
    private readonly List<(Que Que, Fact Fact)> _come = [];
    private readonly HashSet<IOrigin> _arrived = [];

    /// <summary>Where maps and lists with comments inside them have been moved or copied to, outermost first.</summary>
    private readonly List<Que> _commented = [];

    private Que Here => new([.. _path]);

    /// <param name="old">The document before the write.</param>
    /// <param name="wanted">The facts that it was to hold.</param>
    /// <param name="saved">The same facts, as they were read back from the new text.</param>
    public static IReadOnlyList<string> Of(Document old, Fact wanted, Fact saved)
    {
        var effects = new SideEffects(old.Path);
        effects.CheckChange(old.Facts, wanted);
        effects.CheckMoves();
        effects.CheckSaved(wanted, saved);
        effects.CheckComments(saved);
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
        if (wanted.Origin is YamlNode { HasComments: true } source && source != old?.Origin && source.Fact.SameAs(wanted))
        {
            _commented.Add(Here);
        }

        if (old is null && wanted.Origin is YamlNode origin)
        {
            old = origin.Fact;
            _arrived.Add(origin);
        }

        if (old == wanted)
        {
            return;
        }

        CheckTag(old, wanted);
        if (old?.Kind != wanted.Kind || (wanted is Scalar && !wanted.SameAs(old)))
        {
            _gone.AddRange(old is null ? [] : [old]);
            _come.Add((Here, wanted));
        }

        var counterpart = Origins.Counterparts(old, wanted);
        var dropped = old?.Unordered.Select(pair => pair.Value).ToHashSet() ?? [];
        foreach (var (key, child) in wanted.Children)
        {
            dropped.Remove(counterpart(key)!);
            _path.Add(key);
            CheckChange(counterpart(key), child);
            _path.RemoveAt(_path.Count - 1);
        }

        _gone.AddRange(dropped);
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

    /// <summary>The parts of a fact that had a tag or were text that others retype, and did not take that along.</summary>
    private IEnumerable<Fact> LeftBehind(Fact fact)
    {
        if (_arrived.Contains(fact.Origin!))
        {
            return [];
        }

        var meaning = Meaning.Of(fact);
        var inner = fact.Unordered.SelectMany(pair => LeftBehind(pair.Value));
        return meaning.Tag is not null || (meaning.Bare is not null && fact is Scalar { Value: string })
            ? inner.Prepend(fact)
            : inner;
    }

    private void CheckMoves()
    {
        var leftBehind = _gone.SelectMany(LeftBehind).ToHashSet(Alignment.Equal);
        foreach (var (que, fact) in leftBehind.Count == 0 ? [] : _come)
        {
            if (Markup.Of(fact) is null && leftBehind.TryGetValue(fact, out var old))
            {
                Warn(que, $"was written without the {Named(Meaning.Of(old))} that the same value had elsewhere. "
                    + "Move-Item and Rename-Item keep it.");
            }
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

    private void CheckComments(Fact saved)
    {
        if (_commented.Find(que => saved.At(que)?.Origin is not YamlNode { HasComments: true }) is { } bare)
        {
            Warn(bare, "was written without the comments that it had where it came from.");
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
