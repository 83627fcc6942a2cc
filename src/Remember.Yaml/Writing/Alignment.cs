using Remember.Core.Facts;

namespace Remember.Yaml.Writing;

/// <summary>Works out which old element each element of a changed list comes from, in time linear in their size.</summary>
internal sealed class Alignment
{
    public const int None = -1;

    /// <summary>How far ahead to look for an element that is more alike.</summary>
    private const int Window = 8;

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

        // What a write did not touch is the very same object, which also tells twins apart. An update gives copies.
        alignment.MatchAll(ReferenceEqualityComparer.Instance);
        alignment.MatchInPlace();
        alignment.MatchAll(EqualityComparer<Fact>.Create((one, other) => one!.SameAs(other!), Hash));
        alignment.MatchChanged();
        return alignment._origins;
    }

    private static int Hash(Fact fact) => fact switch
    {
        Scalar { Value: byte[] bytes } => bytes.Length,
        Scalar scalar => scalar.Value?.GetHashCode() ?? 0,
        _ => fact.Children.Aggregate(0, (hash, pair) => HashCode.Combine(hash, pair.Key, Hash(pair.Value))),
    };

    private static int Likeness(Fact one, Fact other) =>
        one.Kind != other.Kind ? 0 : 1 + one.Unordered.Count(pair => other.Child(pair.Key)?.SameAs(pair.Value) ?? false);

    private void Match(int old, int @new) => (_origins[@new], _taken[old]) = (old, true);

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

    /// <summary>Pairs each run of unmatched new elements with the run of unmatched old ones in the same place.</summary>
    private void MatchChanged()
    {
        for (int start = 0, end; start < _new.Length; start = end + 1)
        {
            for (end = start; end < _new.Length && _origins[end] == None;)
            {
                end++;
            }

            int oldStart = start == 0 ? 0 : _origins[start - 1] + 1;
            int oldEnd = oldStart;
            while (start < end && oldEnd < _old.Length && !_taken[oldEnd])
            {
                oldEnd++;
            }

            MatchRun(oldStart, oldEnd, start, end);
        }
    }

    private void MatchRun(int old, int oldEnd, int @new, int newEnd)
    {
        for (; old < oldEnd && @new < newEnd; old++, @new++)
        {
            // The longer run has elements to spare: pass over those that are less alike than one a little further on.
            int spare = oldEnd - old - (newEnd - @new);
            var (oldStep, newStep) = (spare > 0 ? 1 : 0, spare < 0 ? 1 : 0);
            int skip = spare == 0 ? 0 : Enumerable.Range(0, Math.Min(Math.Abs(spare), Window) + 1)
                .MaxBy(ahead => Likeness(_old[old + (ahead * oldStep)], _new[@new + (ahead * newStep)]));
            (old, @new) = (old + (skip * oldStep), @new + (skip * newStep));
            Match(old, @new);
        }
    }
}
