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

    /// <summary>Trimming reads the size of every record, so it waits until this fraction of the cap has been added.</summary>
    private const int TrimsPerCap = 32;

    private static readonly TimeSpan LongestRest = TimeSpan.FromHours(1);

    private Dictionary<string, long>? _settings;

    public IHistoryStorage Storage => storage;

    /// <summary>A history that one writer has begun by default is on for all.</summary>
    public TimeSpan Age => Setting(AgeName) is { } age
        ? TimeSpan.FromMilliseconds(age)
        : options.Age ?? (options.LacksRights ? TimeSpan.Zero : Exists ? HistoryOptions.UsualAge : options.DefaultAge);

    public bool IsOn => Age > TimeSpan.Zero;

    /// <summary>The time of the latest change that is no longer kept, if there is one.</summary>
    public DateTime? DroppedUntil => Setting(DroppedName) is { } ticks ? new DateTime(ticks, DateTimeKind.Utc) : null;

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

    public IEnumerable<HistoryRecord> Near(Que que) => HasRecords ? storage.Near(que) : [];

    /// <summary>Records the options in place of earlier ones, and drops what they no longer keep.</summary>
    public void ApplyOptions(DateTime now)
    {
        foreach (var (name, value) in Asked)
        {
            Save(name, value);
        }

        if (IsOn)
        {
            Create(now);
            Trim(now);
        }
        else
        {
            Clear(now);
        }
    }

    /// <summary>Gets ready for a write, and tells whether that is to be recorded.</summary>
    public bool BeginWrite(DateTime now)
    {
        // A store that did not exist when the brain was opened learns the options now.
        foreach (var (name, value) in Asked.Where(asked => Setting(asked.Name) is null))
        {
            Save(name, value);
        }

        if (IsOn)
        {
            Create(now);
        }

        return IsOn;
    }

    /// <summary>Gives the <see cref="HistoryRecord.LocalChangeId"/> of a new change.</summary>
    public long BeginChange(DateTime now)
    {
        if (now.Ticks >= Setting(NextTrimName) && storage.TryLockForTrim())
        {
            Trim(now);
        }

        return storage.NewId();
    }

    public void EndChange(long start, long size, DateTime now)
    {
        if (size > Cap)
        {
            Save(OversizedName, start);
        }

        // Deleting detached trees is left to the next change, or one large removal would pay for the one before it.
        if (options.Passes(size, Cap / TrimsPerCap) && storage.TryLockForTrim() && DropOldest(now))
        {
            Save(NextTrimName, 0);
        }
    }

    /// <summary>Deletes all that is too old, or beyond the cap.</summary>
    public void Trim(DateTime now)
    {
        if (HasRecords)
        {
            DropOldest(now);
            storage.DeleteLeftovers();
            ScheduleTrim(now);
        }
    }

    public void Clear(DateTime now)
    {
        if (Exists)
        {
            storage.Drop(long.MaxValue, exceptStart: 0);
            storage.DeleteLeftovers();
            Save(OversizedName, 0);
            Save(DroppedName, now.Ticks);
        }
    }

    /// <summary>To be called when the session has gone back to a savepoint.</summary>
    public void ForgetSettings() => _settings = null;

    private void Create(DateTime now)
    {
        if (!Exists)
        {
            storage.Create();
            ScheduleTrim(now);
        }
    }

    private void ScheduleTrim(DateTime now) => Save(NextTrimName, (now + (Age < LongestRest ? Age : LongestRest)).Ticks);

    /// <summary>The latest change that is larger than the cap does not count towards it, and goes only with age.</summary>
    private bool DropOldest(DateTime now)
    {
        long spared = Setting(OversizedName) ?? 0;
        long excess = storage.Size(exceptStart: spared) - Cap;
        var (upTo, until) = (0L, DroppedUntil?.Ticks ?? 0);
        foreach (var (start, time, size) in storage.OldestFirst())
        {
            bool isOld = time < OldestKept(now);
            if (!isOld && excess <= 0)
            {
                break;
            }

            if (start != spared || isOld)
            {
                (spared, excess) = start == spared ? (0, excess) : (spared, excess - size);
                (upTo, until) = (Math.Max(upTo, start), Math.Max(until, time.Ticks));
            }
        }

        if (upTo == 0)
        {
            return false;
        }

        Save(OversizedName, spared);
        Save(DroppedName, until);
        return storage.Drop(upTo, exceptStart: spared);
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
