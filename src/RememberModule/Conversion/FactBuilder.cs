using System.Collections;
using System.Collections.Specialized;
using System.Management.Automation.Language;
using Pair = System.Collections.Generic.KeyValuePair<string, Remember.Core.Facts.Fact>;

namespace RememberModule.Conversion;

/// <summary>Copies PowerShell values into facts. One builder serves one write, and holds it to the limits as it goes.</summary>
/// <param name="que">Where the value is going, for messages.</param>
internal sealed class FactBuilder(Que que)
{
    /// <summary>The containers now being copied, outermost first, each with the key or index it has got to.</summary>
    private List<Level>? _path;
    private PortableForms? _portable;
    private ValueBudget _budget = new(que);

    public static Fact Build(object? value, Que que) => new FactBuilder(que).Build(value);

    /// <summary>A command's output as one fact: one object is itself, and none or several are a list.</summary>
    public static Fact Gather(IReadOnlyList<Fact> output) => output.Count == 1 ? output[0] : new FactList([.. output]);

    public static Fact BuildOutput(IEnumerable<object?> output, Que que) =>
        Gather([.. output.Select(new FactBuilder(que).Build)]);

    public Fact Build(object? value)
    {
        object? bare = Ques.Unwrap(value);
        _budget.CountNode(bare switch { string text => text.Length, byte[] bytes => bytes.Length, _ => 0 });
        try
        {
            return bare is null or string or int or bool ? Scalar.Of(bare) : BuildOther(value!, bare);
        }
        catch (Exception error) when (error is not (MemoryException or PipelineStoppedException or FlowControlException))
        {
            // Properties and enumerators are other people's code.
            throw Errors.UnreadableValue(Here(), error);
        }
    }

    private Fact BuildOther(object value, object bare) => bare switch
    {
        MemoryMap { Untouched: { } same } when !same.Summary.Has(Traits.LiveObject) => Expiry.WithoutDeadlines(same),
        IDictionary map => Map(map, Contents.Entries(map), typeName: null).WithOrigin((map as MemoryMap)?.Origin),
        PSCustomObject => CustomObject(value),
        byte[] bytes when ScalarText.TypeOf(bytes) is not null => new Scalar(bytes.Clone()),
        _ when ScalarText.TypeOf(bare) is not null => new Scalar(bare),
        IEntry entry => Build(entry.Value),
        SwitchParameter flag => new Scalar(flag.IsPresent),
        DBNull or NullString => Scalar.Null,
        _ when JsonValues.IsOne(bare) => JsonValues.Read(bare, Build),
        Array { Rank: > 1, Length: > 0 } grid => List(grid, Contents.Rows(grid).GetEnumerator()),
        NameValueCollection map => Map(map, Contents.Entries(map), typeName: null),
        IEnumerable map and not Array when Contents.IsGenericMap(map) => Map(map, Contents.GenericEntries(map), typeName: null),
        _ when LanguagePrimitives.GetEnumerator(bare) is { } elements => List(bare, elements),
        _ when Contents.IsOfScriptClass(bare) => Map(bare, Contents.ClassProperties(bare, value), bare.GetType().Name),
        _ => new LiveObject(bare, at => (_portable ??= new()).Of(value, at)),
    };

    private FactMap CustomObject(object value)
    {
        var wrapped = PSObject.AsPSObject(value);
        return Map(value, Contents.Properties(wrapped), Contents.TypeNames(wrapped));
    }

    private FactMap Map(object source, IEnumerable<DictionaryEntry> entries, string? typeName)
    {
        var level = Enter(source);
        var pairs = new List<Pair>();
        foreach (var entry in entries)
        {
            level.Key = Ques.KeyText(entry.Key);
            _budget.CountKey(level.Key);
            pairs.Add(new(level.Key, Build(entry.Value)));
        }

        Leave();
        return FactMap.OfAnyCase([.. pairs], typeName, out string? repeated, anyOrder: source.GetType() == typeof(Hashtable))
            ?? throw Errors.DuplicateKey(Here(), repeated!);
    }

    private FactList List(object source, IEnumerator elements)
    {
        var level = Enter(source);
        var facts = new List<Fact>();
        using (elements as IDisposable)
        {
            for (; elements.MoveNext(); level.Index++)
            {
                facts.Add(Build(elements.Current));
            }
        }

        Leave();
        return new FactList([.. facts]);
    }

    private Level Enter(object source)
    {
        _path ??= [];
        for (int depth = 0; depth < _path.Count; depth++)
        {
            if (ReferenceEquals(_path[depth].Source, source))
            {
                throw Errors.CyclicFact(Here(), Here().Take(que.Count + depth));
            }
        }

        if (_path.Count > Limits.Depth)
        {
            throw Limits.TooDeep(que);
        }

        _path.Add(new Level(source));
        return _path[^1];
    }

    private void Leave() => _path!.RemoveAt(_path.Count - 1);

    private Que Here() => que.Concat(new Que([.. (_path ?? []).Select(level => level.Key ?? Que.KeyOf(level.Index))]));

    private sealed class Level(object source)
    {
        public object Source => source;

        public string? Key { get; set; }

        public int Index { get; set; }
    }
}
