using Remember.Yaml.Documents;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>A document changed to hold other facts, and read back to prove it.</summary>
/// <param name="Document">The new document, or the old one if it already holds those facts.</param>
/// <param name="Warning">What to tell the caller once it is saved.</param>
internal sealed record Revision(Document Document, string? Warning = null)
{
    private const int WarningsShown = 3;

    public static Revision Of(ICaller caller, Document old, Fact wanted)
    {
        if (Meaning.Same(old.Facts, wanted))
        {
            return new Revision(old);
        }

        if (Attempt(caller, old, wanted, afresh: null) is { } spliced)
        {
            return With(spliced, SideEffects.Of(old, wanted, spliced.Facts));
        }

        foreach (var node in AroundChange(old.Root, wanted).Reverse())
        {
            // A part that cannot be edited in place is written afresh, unless that would lose a comment.
            if (Attempt(caller, old, wanted, node) is { } afresh && afresh.Source.Text.Count('#') >= old.Source.Text.Count('#'))
            {
                return With(afresh, SideEffects.Of(old, wanted, afresh.Facts));
            }
        }

        throw YamlErrors.Unsaveable(old.Path);
    }

    private static Revision With(Document document, IReadOnlyList<string> warnings)
    {
        string more = warnings.Count > WarningsShown ? $" Similar warnings not shown: {warnings.Count - WarningsShown}." : "";
        return new Revision(document, warnings.Count == 0 ? null : string.Join(' ', warnings.Take(WarningsShown)) + more);
    }

    private static Document? Attempt(ICaller caller, Document old, Fact wanted, YamlNode? afresh)
    {
        var output = Reviser.Revise(old, wanted, afresh);

        // A last line without a break stays so, unless other readers would miss that break in a value that now ends the file.
        byte[] bytes = old.Source.Encode(output.ToString(), output.EndsInOtherBlockScalar);
        try
        {
            var document = old.With(caller, bytes);
            return Agree(document.Facts, wanted) ? document : null;
        }
        catch (MemoryException error) when (error.Id == ErrorId.YamlInvalid)
        {
            return null;
        }
    }

    /// <summary>Whether facts are the same but for the order of keys, which a merge key takes out of our hands.</summary>
    private static bool Agree(Fact read, Fact wanted) => (read, wanted) switch
    {
        (FactMap map, FactMap other) => map.Count == other.Count && other.Children.All(pair =>
            map.Child(pair.Key) is { } child && Agree(child, pair.Value)),
        (FactList list, FactList other) => list.Count == other.Count
            && list.Elements.Zip(other.Elements, Agree).All(same => same),
        _ => read.SameAs(wanted),
    };

    /// <summary>The nodes that each enclose all of the change, outermost first.</summary>
    private static IEnumerable<YamlNode> AroundChange(YamlNode? node, Fact wanted)
    {
        while (node is not null)
        {
            yield return node;
            var changed = node.Entries
                .Select((entry, index) => (entry.Value, Wanted: wanted.Child(entry.Name ?? Que.KeyOf(index))))
                .Where(child => child.Wanted is null || !child.Value.Fact.SameAs(child.Wanted))
                .Take(2)
                .ToArray();
            if (changed is not [(var inner, { } innerWanted)] || node.Entries.Length != wanted.Children.Count)
            {
                yield break;
            }

            (node, wanted) = (inner, innerWanted);
        }
    }
}
