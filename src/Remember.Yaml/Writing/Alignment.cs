namespace Remember.Yaml.Writing;

/// <summary>Works out which old element each element of a changed list comes from, in time linear in their size.</summary>
internal sealed class Alignment
{
    public const int None = -1;

    /// <summary>A value that more elements than this have in common does little to tell them apart.</summary>
    private const int Common = 32;

    private readonly Fact[] _old;
    private readonly Fact[] _new;
    private readonly int[] _origins;
    private readonly bool[] _taken;

    private Alignment(Fact[] old, Fact[] @new)
    {
        (_old, _new, _origins, _taken) = (old, @new, new int[@new.Length], new bool[old.Length]);
        Array.Fill(_origins, None);
    }

    /// <summary>For each new element the index of an old one, or <see cref="None"/>. No index comes twice.</summary>
    public static int[] Of(Fact[] old, Fact[] @new)
    {
        var alignment = new Alignment(old, @new);

        // An origin also tells twins apart. Of an element and a changed copy of it, the element has the first claim.
        alignment.MatchAll((one, other) => Identity(one!) == Identity(other!) && one!.SameAs(other!));
        alignment.MatchAll((one, other) => Identity(one!) == Identity(other!));
        alignment.MatchInPlace();
        alignment.MatchAll(Fact.Sameness);
        alignment.MatchAlike();
        alignment.MatchChanged();
        return alignment._origins;
    }

    private static object Identity(Fact fact) => fact.Origin ?? (object)fact;

    /// <summary>The scalars in a fact as text, which outlasts a change of type, each with a hash of the keys above it.</summary>
    private static IEnumerable<(int Path, string Text)> Leaves(Fact fact, int path = 0) => fact switch
    {
        Scalar scalar => scalar.Value is { } value ? [(path, ScalarText.Format(value))] : [],
        _ => fact.Unordered.SelectMany(pair =>
            Leaves(pair.Value, HashCode.Combine(path, fact is FactMap ? pair.Key.ToUpperInvariant() : ""))),
    };

    private void Match(int old, int @new) => (_origins[@new], _taken[old]) = (old, true);

    private void MatchAll(Func<Fact?, Fact?, bool> isSame) =>
        MatchAll(EqualityComparer<Fact>.Create(isSame, fact => Identity(fact).GetHashCode()));

    private void MatchAll(IEqualityComparer<Fact> comparer)
    {
        // Each fact leads to its first free place, and each place to the next with an equal fact.
        var first = new Dictionary<Fact, int>(comparer);
        int[] next = new int[_old.Length];
        for (int i = _old.Length - 1; i >= 0; i--)
        {
            if (!_taken[i])
            {
                (next[i], first[_old[i]]) = (first.GetValueOrDefault(_old[i], None), i);
            }
        }

        for (int i = 0; i < _new.Length && first.Count > 0; i++)
        {
            if (_origins[i] == None && first.GetValueOrDefault(_new[i], None) is not None and int old)
            {
                Match(old, i);
                first[_new[i]] = next[old];
            }
        }
    }

    /// <summary>In a list of the same length, an element that is still in its place has not moved there.</summary>
    private void MatchInPlace()
    {
        for (int i = 0; i < _new.Length && _new.Length == _old.Length; i++)
        {
            if (_origins[i] == None && !_taken[i] && _old[i].SameAs(_new[i]))
            {
                Match(i, i);
            }
        }
    }

    /// <summary>Matches a changed element, wherever it has gone, with the old one that has most in common with it.</summary>
    private void MatchAlike()
    {
        if (!_origins.Contains(None) || !_taken.Contains(false))
        {
            return;
        }

        var owners = _old.SelectMany((fact, index) => Leaves(fact).Distinct().Select(leaf => (leaf, index)))
            .ToLookup(owned => owned.leaf, owned => owned.index);
        var matches = Enumerable.Range(0, _new.Length)
            .Where(i => _origins[i] == None)
            .SelectMany(i => MostAlike(_new[i], owners), (i, old) => (New: i, Old: old.Index, old.Score))
            .OrderByDescending(match => match.Score);
        foreach (var (@new, old, _) in matches)
        {
            if (_origins[@new] == None && !_taken[old])
            {
                Match(old, @new);
            }
        }
    }

    /// <summary>The old element that is more like a fact than any other is, with its twins; or none.</summary>
    private (int Index, int Score)[] MostAlike(Fact fact, ILookup<(int Path, string Text), int> owners)
    {
        // A name says more than a number, which the script may just have counted off anew.
        var best = Leaves(fact).Distinct()
            .Where(leaf => owners[leaf].Count() <= Common)
            .SelectMany(leaf => owners[leaf], (leaf, index) => (index, weight: leaf.Text.All(char.IsAsciiDigit) ? 1 : 2))
            .GroupBy(vote => vote.index, (index, votes) => (Index: index, Score: votes.Sum(vote => vote.weight)))
            .GroupBy(old => old.Score)
            .MaxBy(tied => tied.Key)?.ToArray() ?? [];
        return Array.TrueForAll(best, old => _old[old.Index].SameAs(_old[best[0].Index])) ? best : [];
    }

    /// <summary>Pairs each new element that is left with the old one in its place, if that is left too.</summary>
    private void MatchChanged()
    {
        for (int i = 0, old = 0; i < _new.Length; i++)
        {
            if (_origins[i] == None && old < _old.Length && !_taken[old])
            {
                Match(old, i);
            }

            old = _origins[i] == None ? old : _origins[i] + 1;
        }
    }
}
