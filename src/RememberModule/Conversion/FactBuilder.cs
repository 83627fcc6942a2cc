using System.Collections;
using System.Collections.Specialized;
using System.Management.Automation.Language;
using System.Reflection;
using Pair = System.Collections.Generic.KeyValuePair<string, Remember.Core.Facts.Fact>;

namespace RememberModule.Conversion;

/// <summary>Copies PowerShell values into facts. One builder serves one write, and holds it to the limits as it goes.</summary>
/// <param name="que">Where the value is going, for messages.</param>
internal sealed class FactBuilder(Que que)
{
    /// <summary>The containers now being copied, outermost first, each with the key or index it has got to.</summary>
    private List<Level>? _path;
    private PortableForms? _portable;
    private long _nodes;
    private long _size;

    public static Fact Build(object? value, Que que) => new FactBuilder(que).Build(value);

    /// <summary>A command's output as one fact: one object is itself, and none or several are a list.</summary>
    public static Fact Gather(IReadOnlyList<Fact> output) => output.Count == 1 ? output[0] : new FactList([.. output]);

    public static Fact BuildOutput(IEnumerable<object?> output, Que que) => Gather([.. output.Select(new FactBuilder(que).Build)]);

    public Fact Build(object? value)
    {
        object? bare = Ques.Unwrap(value);
        _size += bare is string text ? text.Length : 0;
        if (++_nodes > Limits.ValueNodes || _size > Limits.ValueSize)
        {
            throw Errors.ValueTooLarge(que);
        }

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

    private static bool IsScriptClass(Type type) =>
        type.Assembly.IsDynamic && type.Assembly.IsDefined(typeof(DynamicClassImplementationAssemblyAttribute));

    private static bool IsGenericMap(Type type) => type.GetInterfaces().Any(face => face.IsGenericType
        && face.GetGenericTypeDefinition() is var open && (open == typeof(IDictionary<,>) || open == typeof(IReadOnlyDictionary<,>)));

    private static IEnumerable<DictionaryEntry> Entries(IDictionary map)
    {
        for (var entries = map.GetEnumerator(); entries.MoveNext();)
        {
            yield return entries.Entry;
        }
    }

    private static IEnumerable<DictionaryEntry> GenericEntries(IEnumerable map) =>
        map.Cast<object>().Select(PSObject.AsPSObject).Select(pair => new DictionaryEntry(pair.Properties["Key"].Value, pair.Properties["Value"].Value));

    /// <summary>An array of several dimensions as lists within lists. By itself it would give its cells in one run.</summary>
    private static IEnumerable<object?> Rows(Array grid) =>
        Enumerable.Range(1, grid.Rank - 1).Reverse().Aggregate(grid.Cast<object?>(), (cells, level) => cells.Chunk(grid.GetLength(level)));

    private static IEnumerable<DictionaryEntry> Properties(PSObject value) =>
        value.Properties.Select(property => new DictionaryEntry(property.Name, property.Value));

    /// <summary>By reflection, because PowerShell's own view leaves out the hidden ones.</summary>
    private static IEnumerable<DictionaryEntry> ClassProperties(object instance) =>
        from property in instance.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance).DistinctBy(property => property.Name)
        where property.CanRead && property.GetIndexParameters().Length == 0
        select new DictionaryEntry(property.Name, property.GetValue(instance));

    private static IEnumerable<DictionaryEntry> AddedProperties(object instance) =>
        from property in PSObject.AsPSObject(instance).Properties
        where property is not PSProperty && Ques.Unwrap(instance)!.GetType().GetProperty(property.Name) is null
        select new DictionaryEntry(property.Name, property.Value);

    private static string TypeNames(PSObject value) => string.Join('\n', value.TypeNames.Where(name =>
        name.Replace("Deserialized.", "", StringComparison.Ordinal) is not ("System.Management.Automation.PSCustomObject" or "System.Object")));

    private Fact BuildOther(object value, object bare) => bare switch
    {
        IDictionary map => Map(map, Entries(map), typeName: null),
        PSCustomObject => Map(value, Properties(PSObject.AsPSObject(value)), TypeNames(PSObject.AsPSObject(value))),
        byte[] bytes when ScalarText.TypeOf(bytes) is not null =>
            (_size += bytes.Length) <= Limits.ValueSize ? new Scalar(bytes.Clone()) : throw Errors.ValueTooLarge(que),
        _ when ScalarText.TypeOf(bare) is not null => new Scalar(bare),
        MemoryEntry entry => Build(entry.Value),
        SwitchParameter flag => new Scalar(flag.IsPresent),
        DBNull or NullString => Scalar.Null,
        _ when JsonValues.IsOne(bare) => JsonValues.Read(bare, Build),
        Array { Rank: > 1, Length: > 0 } grid => List(grid, Rows(grid).GetEnumerator()),
        NameValueCollection map => Map(map, map.AllKeys.Select(key => new DictionaryEntry(key ?? "", map[key])), typeName: null),
        IEnumerable map and not Array when IsGenericMap(map.GetType()) => Map(map, GenericEntries(map), typeName: null),
        _ when LanguagePrimitives.GetEnumerator(bare) is { } elements => List(bare, elements),
        _ when IsScriptClass(bare.GetType()) => Map(bare, ClassProperties(bare).Concat(AddedProperties(value)), bare.GetType().Name),
        _ => new LiveObject(bare, at => (_portable ??= new()).Of(value, at)),
    };

    private FactMap Map(object source, IEnumerable<DictionaryEntry> entries, string? typeName)
    {
        var level = Enter(source);
        var pairs = new List<Pair>();
        foreach (var entry in entries)
        {
            level.Key = Ques.KeyText(entry.Key);
            _size += level.Key.Length;
            pairs.Add(new(level.Key.Length <= Limits.QueLength ? level.Key : throw Errors.QueTooLong(Here()), Build(entry.Value)));
        }

        _path!.RemoveAt(_path.Count - 1);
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

        _path!.RemoveAt(_path.Count - 1);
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

        _path.Add(_path.Count <= Limits.Depth ? new Level(source) : throw Errors.TooDeep(que));
        return _path[^1];
    }

    private Que Here() => que.Concat(new Que([.. (_path ?? []).Select(level => level.Key ?? Que.KeyOf(level.Index))]));

    private sealed class Level(object source)
    {
        public object Source => source;

        public string? Key { get; set; }

        public int Index { get; set; }
    }
}
