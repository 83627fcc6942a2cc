namespace Remember.Core.Facts;

/// <summary>
/// What is looked for, as seen from one node: a pattern of keys, and tests for the fact found. It follows all the ways
/// through the pattern at once, so no number of <see cref="KeyTest.AnyLevels"/> makes it go back.
/// </summary>
internal sealed class Search
{
    private readonly KeyTest[] _pattern;
    private readonly int _thread;

    /// <summary>For each way, how much of the pattern the keys so far have used. They are in ascending order.</summary>
    private readonly List<int> _places = new(2);

    /// <summary>The search at the root, which itself is never a match.</summary>
    public Search(IEnumerable<KeyTest> pattern, IReadOnlyList<ChildTest> tests)
    {
        (_pattern, Tests, _thread) = ([.. pattern], tests, Environment.CurrentManagedThreadId);
        Reach(0);
        _places.Remove(_pattern.Length);
    }

    private Search(Search above) => (_pattern, Tests, _thread) = (above._pattern, above.Tests, above._thread);

    public IReadOnlyList<ChildTest> Tests { get; }

    /// <summary>Whether this thread may call <see cref="Accepts(IEnumerable{Fact})"/>.</summary>
    public bool CanTestHere => Environment.CurrentManagedThreadId == _thread;

    /// <summary>Whether the que of this node matches the pattern.</summary>
    public bool IsMatch => _places[^1] == _pattern.Length;

    public bool GoesDeeper => _places[0] < _pattern.Length;

    /// <summary>It is the same for all nodes of one depth where the search <see cref="GoesDeeper"/>.</summary>
    public ChildFilter Children
    {
        get
        {
            int next = _places[0];
            bool scalarsMatter = Tests.Count == 0 && (SpansLevels(next) || _pattern.Skip(next + 1).All(IsAnyLevels));
            bool isLast = next == _pattern.Length - 1 && !SpansLevels(next);
            var scalarKey = SpansLevels(next) ? _pattern[^1] : KeyTest.AnyLevels;
            return new ChildFilter(_pattern[next], scalarsMatter ? scalarKey : null, isLast ? Tests : []);
        }
    }

    /// <summary>The search at a child, or null if nothing at or beneath that child can match.</summary>
    public Search? Into(string key)
    {
        Search? child = null;
        foreach (int place in _places)
        {
            if (place < _pattern.Length && _pattern[place].Matches(key))
            {
                (child ??= new(this)).Reach(SpansLevels(place) ? place : place + 1);
            }
        }

        return child;
    }

    public Search? At(Que que) => que.Aggregate((Search?)this, (search, key) => search?.Into(key));

    /// <summary>Whether what is at a que is a part of a fact whose que matches.</summary>
    public bool Encloses(Que que) => Enumerable.Range(0, que.Count).Any(depth => At(que.Take(depth))?.IsMatch == true);

    public bool Reaches(Que que) => At(que) is not null || Encloses(que);

    /// <summary>Whether a fact has all the children that are tested, and they pass.</summary>
    public bool Accepts(Fact fact) =>
        Tests.All(test => fact.Child(test.Key) is not null) && Accepts(Tests.Select(test => fact.Child(test.Key)!));

    /// <param name="children">One for each of the <see cref="Tests"/>.</param>
    public bool Accepts(IEnumerable<Fact> children) => Tests.Zip(children).All(both => both.First.Passes(both.Second));

    private static bool IsAnyLevels(KeyTest key) => ReferenceEquals(key, KeyTest.AnyLevels);

    private bool SpansLevels(int place) => place < _pattern.Length && IsAnyLevels(_pattern[place]);

    private void Reach(int place)
    {
        for (bool goesOn = _places.Count == 0 || place > _places[^1]; goesOn; goesOn = SpansLevels(place++))
        {
            _places.Add(place);
        }
    }
}
