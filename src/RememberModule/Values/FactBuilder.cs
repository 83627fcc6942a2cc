using System.Collections;
using System.Collections.Specialized;
using System.Data;
using System.Management.Automation.Language;

namespace RememberModule.Values;

/// <summary>Copies PowerShell values into facts. One builder serves one write, and holds it to the limits as it goes.</summary>
/// <param name="que">Where the value is going, for messages.</param>
/// <param name="inSnapshot">For a property of a snapshot: what stands for each object in it that is not plain data.</param>
internal sealed class FactBuilder(Que que, Func<object, Que, Fact>? inSnapshot = null)
{
    /// <summary>The innermost of the containers that are being copied.</summary>
    private Level? _level;
    private PortableForms? _portable;

    /// <summary>The maps, lists and scalars so far, and their characters and bytes. This ends an endless enumerable.</summary>
    private (long Nodes, long Size) _copied;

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
        var fact = value is null or string or int or bool or long or double or DateTime ? Scalar.Of(value) : CopyOther(value);
        var scalar = fact as Scalar;
        Limits.CheckSize(que, ++_copied.Nodes, _copied.Size += scalar?.Size ?? 0);
        return scalar is { IsEnvelope: true, Size: < Cipher.ShortestEnvelope } ? throw SecretErrors.LooksProtected(Here()) : fact;
    }

    private Fact CopyOther(object value)
    {
        try
        {
            return Ques.Unwrap(value) is var bare && bare is null or string or bool ? Scalar.Of(bare) : BuildOther(value, bare);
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
        List<Pair> pairs = new(map.Count);
        for (var entries = map.GetEnumerator(); entries.MoveNext();)
        {
            pairs.Add(PairOf(entries.Key, entries.Value));
        }

        return LeaveMap(pairs, typeNames: null, anyOrder: map.GetType() == typeof(Hashtable));
    }

    /// <summary>Members from type data are left out. The type names bring them back, and then they are up to date.</summary>
    private Fact CustomObject(PSObject value)
    {
        if (TypeNames.NotesOfPlain(value) is { } notes)
        {
            Enter(value);
            var fields = new Pair[notes.Count];
            for (int i = 0; i < fields.Length; i++)
            {
                fields[i] = PairOf(notes[i].Name, notes[i].Value);
            }

            // PowerShell has seen to it that the names differ.
            Leave();
            return new FactMap(fields, caseSensitive: false, typeName: "");
        }

        string typeNames = TypeNames.Of(value);
        if (TypeNames.IsCopyOfDBNull(typeNames))
        {
            return Scalar.Null;
        }

        Enter(value);
        List<Pair> pairs = [];
        string? text = StoredText.OfCustomObject(value, typeNames);

        // A type in a namespace is not a script's class, so this is a snapshot, from a store or from a job.
        if (text is not null && TypeNames.Original(typeNames)?.Contains('.', StringComparison.Ordinal) == true)
        {
            pairs.Add(PairOf(StoredText.Key, text));
            text = null;
        }

        foreach (var property in value.Properties)
        {
            if (property.IsInstance && !DataRows.IsRowMember(property.Name, value))
            {
                pairs.Add(PairOf(property.Name, property.Value));
            }
        }

        return LeaveMap(pairs, StoredText.AddLine(typeNames, text));
    }

    private FactMap ClassInstance(PSObject value) => Map(
        value.BaseObject,
        Contents.WithAdded(Contents.ClassProperties(value.BaseObject), value),
        StoredText.AddLine(TypeNames.Of(value), StoredText.OfInstance(value)));

    private FactMap Map(object source, IEnumerable<DictionaryEntry> entries, string? typeNames)
    {
        Enter(source);
        return LeaveMap([.. entries.Select(entry => PairOf(entry.Key, entry.Value))], typeNames);
    }

    private Pair PairOf(object key, object? value)
    {
        string text = _level!.Key = Ques.KeyText(key);
        _copied.Size += text.Length <= Limits.QueLength ? text.Length : throw Limits.QueTooLong(que.Append(text));
        return new(text, BuildPart(value));
    }

    private FactMap LeaveMap(List<Pair> pairs, string? typeNames, bool anyOrder = false)
    {
        Leave();
        return FactMap.OfAnyCase([.. pairs], typeNames, out string? repeated, anyOrder)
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
                _level!.Index = count;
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
        for (var level = _level; level is not null; level = level.Outer)
        {
            if (ReferenceEquals(level.Source, source))
            {
                throw Errors.CyclicFact(Here(), QueOf(level.Outer));
            }
        }

        _level = _level?.Depth > Limits.Depth ? throw Limits.TooDeep(que) : new Level(source, _level);
    }

    private void Leave() => _level = _level!.Outer;

    private Que Here() => QueOf(_level);

    private Que QueOf(Level? level) => level is null ? que : QueOf(level.Outer).Append(level.Key ?? Que.KeyOf(level.Index));

    /// <summary>A container that is being copied, with the key or the index that it has got to.</summary>
    private sealed record Level(object Source, Level? Outer)
    {
        public int Depth { get; } = (Outer?.Depth ?? 0) + 1;

        public string? Key { get; set; }

        public int Index { get; set; }
    }
}
