namespace Remember.Core.History;

/// <summary>A brain's history as one session sees it: whether it is on, and how much of it is kept.</summary>
internal sealed class ChangeLog(IHistoryStorage storage, HistoryOptions options)
{
    // The names of the settings are part of the storage format. Times are in ticks.
    private const string AgeName = "history_milliseconds";
    private const string SizeName = "history_bytes";
    private const string NextTrimName = "history_next_trim";
    private const string DroppedName = "history_dropped_until";
    private const string OversizedName = "history_oversized";
    private const string BegunName = "history_begun";
    private const string LeftoverName = "history_leftover";

    /// <summary>Trimming reads the size of every record, so it waits until this fraction of the cap has been added.</summary>
    private const int TrimsPerCap = 32;

    /// <summary>The rows of dropped trees that a write deletes. One that is heavier than the next number deletes all.</summary>
    private const int LeftoversPerWrite = 250;
    private const long HeavyWrite = 1 << 20;

    private static readonly TimeSpan LongestRest = TimeSpan.FromHours(1);

    private Dictionary<string, long>? _settings;

    public IHistoryStorage Storage => storage;

    /// <summary>A history that one writer has begun by default is on for all.</summary>
    public TimeSpan Age => Setting(AgeName) is { } age
        ? TimeSpan.FromMilliseconds(age)
        : options.Age ?? (options.LacksRights ? TimeSpan.Zero : Exists ? HistoryOptions.UsualAge : options.DefaultAge);

    public bool IsOn => Age > TimeSpan.Zero;

    public Gaps ReadGaps() => new(HasRecords ? storage : null, Setting(DroppedName) ?? 0);

    public long Size => HasRecords ? storage.Size(exceptStart: 0) : 0;

    /// <summary>Whether the brain was opened with options that are not the recorded ones.</summary>
    public bool DiffersFromOptions => Asked.Any(asked => Setting(asked.Name) != asked.Value);

    private bool Exists => Setting(NextTrimName) is not null;

    /// <summary>Turning it off empties it. After that, a caller needs no rights on its table.</summary>
    private bool HasRecords => Exists && IsOn;

    private long Cap => Setting(SizeName) ?? options.Size ?? HistoryOptions.DefaultSize;

    private IEnumerable<(string Name, long Value)> Asked
    {
        get
        {
            if (options.Age is { } age)
            {
                yield return (AgeName, (long)Math.Ceiling(age.TotalMilliseconds));
            }

            if (options.Size is { } size)
            {
                yield return (SizeName, size);
            }
        }
    }

    public DateTime OldestKept(DateTime now) => Age < now - DateTime.MinValue ? now - Age : DateTime.MinValue;

    public IEnumerable<HistoryRecord> Near(Que que, Func<long> below) =>
        HasRecords ? storage.Near(que, below).Where(record => !Gaps.IsMark(record.Id, record.LocalChangeId)) : [];

    /// <summary>From when changes were recorded: always, if the brain was empty then. Release 1.1 did not note it.</summary>
    public DateTime Begun(IReadSession session, DateTime now) => Setting(BegunName) is { } ticks ? new(ticks, DateTimeKind.Utc)
        : HasRecords ? storage.OldestFirst().FirstOrDefault(stub => !Gaps.IsMark(stub.Id, stub.Start))?.Time ?? now
        : Stores.TreeView.IsEmpty(session) ? DateTime.MinValue
        : now;

    /// <summary>Records the options in place of earlier ones, and drops what they no longer keep.</summary>
    public void ApplyOptions(IWriteSession session)
    {
        if (Exists && !IsOn)
        {
            Save(BegunName, session.Now.Ticks);
        }

        foreach (var (name, value) in Asked)
        {
            Save(name, value);
        }

        Maintain(session.Now, clear: !BeginWrite(session));
    }

    /// <summary>Gets ready for a write, and tells whether that is to be recorded.</summary>
    public bool BeginWrite(IWriteSession session)
    {
        // A store that did not exist when the brain was opened learns the options now.
        foreach (var (name, value) in Asked.Where(asked => Setting(asked.Name) is null))
        {
            Save(name, value);
        }

        if (IsOn && Setting(BegunName) is null)
        {
            Save(BegunName, Begun(session, session.Now).Ticks);
        }

        if (IsOn && !Exists)
        {
            storage.Create();
            ScheduleTrim(session.Now);
        }

        return IsOn;
    }

    /// <summary>Lets a change do its share of keeping the history small.</summary>
    /// <param name="start">Its <see cref="HistoryRecord.LocalChangeId"/>.</param>
    /// <param name="size">The bytes of its records.</param>
    /// <param name="weight">The weight of what it has stored.</param>
    /// <param name="now">The time.</param>
    public void EndChange(long start, long size, long weight, DateTime now)
    {
        if (size > Cap)
        {
            Save(OversizedName, start);
        }

        bool isDue = options.Passes(size, Cap / TrimsPerCap) || now.Ticks >= Setting(NextTrimName);
        if ((isDue || Setting(LeftoverName) > 0) && storage.TryLockForTrim())
        {
            // Another writer may have trimmed since the settings were read.
            ForgetSettings();
            bool hasLeftovers = (isDue && Trim(now, current: start)) || Setting(LeftoverName) > 0;
            int? share = weight > HeavyWrite ? null : LeftoversPerWrite + (int)(weight / 50);
            Save(LeftoverName, hasLeftovers && storage.DeleteLeftovers(share) ? 1 : 0);
        }
    }

    /// <summary>Deletes all that is too old or beyond the cap, or else all there is, with every leftover.</summary>
    public void Maintain(DateTime now, bool clear)
    {
        if (clear && Exists)
        {
            storage.Drop(ids: null);
            Save(OversizedName, 0);
            Save(DroppedName, now.Ticks);
        }
        else if (HasRecords)
        {
            Trim(now, current: 0);
        }
        else
        {
            return;
        }

        storage.DeleteLeftovers(rows: null);
    }

    /// <summary>To be called when the session has gone back to a savepoint.</summary>
    public void ForgetSettings() => _settings = null;

    private void ScheduleTrim(DateTime now) => Save(NextTrimName, (now + (Age < LongestRest ? Age : LongestRest)).Ticks);

    /// <summary>Drops what is too old, and then enough that the cap holds until the next trim.</summary>
    /// <remarks>The latest change that is larger than the cap does not count towards it, and goes only with age.</remarks>
    /// <returns>Whether detached trees are left to be deleted.</returns>
    private bool Trim(DateTime now, long current)
    {
        ScheduleTrim(now);
        long spared = Setting(OversizedName) ?? 0;
        long excess = storage.Size(exceptStart: spared) - Cap + (2 * Cap / TrimsPerCap);
        var stubs = storage.OldestFirst();
        if (excess <= 0 && !(stubs.FirstOrDefault(stub => !Gaps.IsMark(stub.Id, stub.Start))?.Time < OldestKept(now)))
        {
            return false;
        }

        var parts = stubs.ToLookup(stub => Gaps.IsMark(stub.Id, stub.Start));
        var changes = parts[false].ToLookup(stub => stub.Start);
        var old = changes.TakeWhile(change => change.First().Time < OldestKept(now)).SelectMany(change => change).ToHashSet();
        int mostKeys = (int)Math.Clamp(Cap / 1024, 4, 256);
        var dropped = old.Concat(OfLargestKeys(
            parts[false].Where(stub => stub.Start != spared && stub.Start != current && !old.Contains(stub)),
            excess - old.Where(stub => stub.Start != spared).Sum(stub => stub.Size),
            unit: Cap / mostKeys)).ToList();
        if (dropped.Count == 0)
        {
            return false;
        }

        // A change that has lost one record is of no use, so its gap reaches to its end. The id after that is no record's.
        var (gaps, idAfter) = (ReadGaps(), parts[true].LastOrDefault()?.Id ?? 0);
        foreach (var stub in dropped)
        {
            var last = changes[stub.Start].Last();
            gaps.Add(old.Contains(stub) ? "" : stub.Group, last.Time);
            (idAfter, spared) = (Math.Max(idAfter, last.Id + 1), stub.Start == spared ? 0 : spared);
        }

        Save(OversizedName, spared);
        Save(DroppedName, gaps.Until(Que.Root)!.Value.Ticks);
        bool hasLeftovers = storage.Drop(dropped.Concat(parts[true]).Select(stub => stub.Id));
        Array.ForEach(gaps.Marks(mostKeys, idAfter), mark => storage.Add(mark));
        return hasLeftovers;
    }

    /// <summary>Takes the oldest record of the top-level key that has most, again and again, until that many bytes are taken.</summary>
    /// <remarks>Sizes count in whole units, so that among many small keys the oldest records go first.</remarks>
    private static IEnumerable<RecordStub> OfLargestKeys(IEnumerable<RecordStub> stubs, long bytes, long unit)
    {
        var largest = new PriorityQueue<(Queue<RecordStub> Stubs, long Size), (long, long)>();
        void Offer(Queue<RecordStub> rest, long size) => largest.Enqueue((rest, size), (-size / unit, rest.Peek().Id));

        foreach (var group in stubs.GroupBy(stub => stub.Group))
        {
            Offer(new(group), group.Sum(stub => stub.Size));
        }

        while (bytes > 0 && largest.TryDequeue(out var key, out _))
        {
            var oldest = key.Stubs.Dequeue();
            bytes -= oldest.Size;
            yield return oldest;
            if (key.Stubs.Count > 0)
            {
                Offer(key.Stubs, key.Size - oldest.Size);
            }
        }
    }

    private long? Setting(string name) => (_settings ??= storage.ReadSettings()).TryGetValue(name, out long value) ? value : null;

    private void Save(string name, long value)
    {
        if (Setting(name) != value)
        {
            storage.WriteSetting(name, value);
            _settings![name] = value;
        }
    }
}
