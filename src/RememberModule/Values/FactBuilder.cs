using System.Collections;
using System.Collections.Specialized;
using System.Data;
using System.Management.Automation.Language;
using System.Runtime.InteropServices;
using Pair = System.Collections.Generic.KeyValuePair<string, Remember.Core.Facts.Fact>;

namespace RememberModule.Values;

/// <summary>Copies PowerShell values into facts. One builder serves one write, and holds it to the limits as it goes.</summary>
/// <param name="que">Where the value is going, for messages.</param>
/// <param name="inSnapshot">For a property of a snapshot: what stands for each object in it that is not plain data.</param>
internal sealed class FactBuilder(Que que, Func<object, Que, Fact>? inSnapshot = null)
{
    /// <summary>The containers now being copied, outermost first, each with the key or index it has got to.</summary>
    private List<Level>? _path;

    /// <summary>The pairs so far of all the maps in the path, so that each map costs only its final array.</summary>
    private List<Pair>? _pairs;
    private PortableForms? _portable;

    /// <summary>The maps, lists and scalars so far, and their characters and bytes. This ends an endless enumerable.</summary>
    private (long Nodes, long Size) _copied;

    private ref Level Innermost => ref CollectionsMarshal.AsSpan(_path)[^1];

    public static Fact Build(object? value, Que que) => new FactBuilder(que).Build(value);

    /// <summary>A command's output as one fact: one object is itself, and none or several are a list.</summary>
    public static Fact Gather(IReadOnlyList<Fact> output) => output.Count == 1 ? output[0] : new FactList([.. output]);

    public static FactList BuildOutput(IEnumerable<object?> output, Que que) =>
        new([.. output.Select(new FactBuilder(que).BuildPart)]);

    /// <summary>
    /// What was protected when it was read is protected again. The exception is a protected value that is the whole value of a
    /// write: its place decides, so that it can be removed and then stored in clear.
    /// </summary>
    public Fact Build(object? value) =>
        ScriptValue.SourceOf(value) is { IsElement: false, Fact: Scalar } ? Copy(value) : BuildPart(value);

    private Fact BuildPart(object? value)
    {
        var fact = Copy(value);
        if (ScriptValue.SourceOf(value) is { Fact: var source })
        {
            fact = Envelope.IsIn(source) ? Envelope.Keep(source, fact, Here(), force: true) : fact;
            if (source.HasExpiring)
            {
                Expiry.NoteSource(fact, source);
            }
        }

        return fact;
    }

    private Fact Copy(object? value)
    {
        object? bare = Ques.Unwrap(value);
        _copied.Size += bare switch { string text => text.Length, byte[] bytes => bytes.Length, _ => 0 };
        Limits.CheckSize(que, ++_copied.Nodes, _copied.Size);
        if (bare is string { Length: < Cipher.ShortestEnvelope } start && Envelope.Is(start))
        {
            throw SecretErrors.LooksProtected(Here());
        }

        try
        {
            return bare is null or string or bool || value is int ? Scalar.Of(bare) : BuildOther(value!, bare);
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
        IDictionary map => Dictionary(map).WithOrigin((map as MemoryMap)?.Origin),
        PSCustomObject => CustomObject(PSObject.AsPSObject(value)),
        byte[] bytes when ScalarText.TypeOf(bytes) is not null => new Scalar(bytes.Clone()),
        Array { Rank: 1 } array => List(array, array.GetEnumerator(), array.Length),
        _ when ScalarText.TypeOf(bare) is null => BuildRare(value, bare),
        _ => new Scalar(value is PSObject wrapped && TypeNames.IsCopyOfEnum(wrapped) ? wrapped.ToString() : bare),
    };

    // Apart from the common types, so that a short script does not pay for loading these.
    private Fact BuildRare(object value, object bare) => bare switch
    {
        Enum => Live(value, bare),
        IEntry entry => Expiry.WithoutDeadlines(entry.Fact),
        SwitchParameter flag => new Scalar(flag.IsPresent),
        DBNull or NullString => Scalar.Null,
        _ when JsonValues.IsOne(bare) => JsonValues.Read(bare, Build),
        Array { Length: > 0 } grid => List(grid, Contents.Rows(grid).GetEnumerator()),
        NameValueCollection map => Map(map, Contents.Entries(map), typeNames: null),
        IEnumerable map when Contents.IsGenericMap(map) => Map(map, Contents.GenericEntries(map), typeNames: null),
        DataSet set => Map(set, DataRows.Tables(set), typeNames: null),
        DataTable table => List(table, DataRows.Rows(table)),
        _ when DataRows.Columns(bare) is { } columns => Map(bare, Contents.WithAdded(columns, PSObject.AsPSObject(value)), ""),
        _ when (inSnapshot is null || Contents.IsCollection(bare)) && LanguagePrimitives.GetEnumerator(bare) is { } elements =>
            List(bare, elements),
        _ when Contents.IsOfScriptClass(bare) => ClassInstance(PSObject.AsPSObject(value)),
        _ => Live(value, bare),
    };

    private Fact Live(object value, object bare) =>
        inSnapshot?.Invoke(value, Here()) ?? new LiveObject(bare, at => (_portable ??= new()).Of(value, at));

    private FactMap Dictionary(IDictionary map)
    {
        Enter(map);
        for (var entries = map.GetEnumerator(); entries.MoveNext();)
        {
            Add(entries.Key, entries.Value);
        }

        return LeaveMap(typeNames: null, anyOrder: map.GetType() == typeof(Hashtable));
    }

    /// <summary>Members from type data are left out. The type names bring them back, and then they are up to date.</summary>
    private Fact CustomObject(PSObject value)
    {
        if (TypeNames.MembersOfPlain(value)?.ToList() is { } members && members.TrueForAll(member => member is PSNoteProperty))
        {
            Enter(value);
            members.ForEach(member => Add(member.Name, member.Value));
            return LeaveMap(typeNames: "");
        }

        string typeNames = TypeNames.Of(value);
        if (TypeNames.IsCopyOfDBNull(typeNames))
        {
            return Scalar.Null;
        }

        Enter(value);
        string? text = StoredText.OfCustomObject(value, typeNames);

        // A type in a namespace is not a script's class, so this is a snapshot, from a store or from a job.
        if (text is not null && TypeNames.Original(typeNames)?.Contains('.', StringComparison.Ordinal) == true)
        {
            Add(StoredText.Key, text);
            text = null;
        }

        foreach (var property in value.Properties)
        {
            if (property.IsInstance && !DataRows.IsRowMember(property.Name, value))
            {
                Add(property.Name, property.Value);
            }
        }

        return LeaveMap(StoredText.AddLine(typeNames, text));
    }

    private FactMap ClassInstance(PSObject value) => Map(
        value.BaseObject,
        Contents.WithAdded(Contents.ClassProperties(value.BaseObject), value),
        StoredText.AddLine(TypeNames.Of(value), StoredText.OfInstance(value)));

    private FactMap Map(object source, IEnumerable<DictionaryEntry> entries, string? typeNames)
    {
        Enter(source);
        foreach (var entry in entries)
        {
            Add(entry.Key, entry.Value);
        }

        return LeaveMap(typeNames);
    }

    private void Add(object key, object? value)
    {
        string text = Innermost.Key = Ques.KeyText(key);
        _copied.Size += text.Length <= Limits.QueLength ? text.Length : throw Limits.QueTooLong(que.Append(text));
        var fact = BuildPart(value);
        (_pairs ??= []).Add(new(text, fact));
    }

    private FactMap LeaveMap(string? typeNames, bool anyOrder = false)
    {
        var pairs = CollectionsMarshal.AsSpan(_pairs)[Innermost.FirstPair..].ToArray();
        _pairs?.RemoveRange(Innermost.FirstPair, pairs.Length);
        Leave();
        return FactMap.OfAnyCase(pairs, typeNames, out string? repeated, anyOrder)
            ?? throw Errors.DuplicateKey(Here(), repeated!);
    }

    private FactList List(object source, IEnumerator elements, int expected = 0)
    {
        Enter(source);
        var facts = new Fact[Math.Min(expected, Limits.ValueNodes)];
        int count = 0;
        using (elements as IDisposable)
        {
            for (; elements.MoveNext(); count++)
            {
                Innermost.Index = count;
                if (count == facts.Length)
                {
                    Array.Resize(ref facts, Math.Max(4, count * 2));
                }

                facts[count] = BuildPart(elements.Current);
            }
        }

        Leave();
        Array.Resize(ref facts, count);
        return new FactList(facts);
    }

    private void Enter(object source)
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

        _path.Add(new Level(source, _pairs?.Count ?? 0));
    }

    private void Leave() => _path!.RemoveAt(_path.Count - 1);

    private Que Here() => que.Concat(new Que([.. (_path ?? []).Select(level => level.Key ?? Que.KeyOf(level.Index))]));

    private record struct Level(object Source, int FirstPair, string? Key = null, int Index = 0);
}
