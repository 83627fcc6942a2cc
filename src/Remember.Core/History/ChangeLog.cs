using System.Diagnostics.CodeAnalysis;

namespace Remember.Core.History;

/// <summary>A brain's history as one session sees it: whether it is on, and how much of it is kept.</summary>
internal sealed partial class ChangeLog(IHistoryStorage storage, HistoryOptions options)
{
    // The names of the settings are part of the storage format. Times are in ticks.
    private const string AgeName = "history_milliseconds";
    private const string SizeName = "history_bytes";
    private const string NextTrimName = "history_next_trim";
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
        : options.Age ?? (HasBegun ? HistoryOptions.UsualAge : options.DefaultAge);

    public bool IsOn => Age > TimeSpan.Zero;

    public Gaps ReadGaps() => new(storage.ReadGaps());

    public long Size => HasRecords ? storage.Size(exceptStart: 0) : 0;

    /// <summary>Whether the brain was opened with options that are not the recorded ones.</summary>
    public bool DiffersFromOptions => Differs(AgeName, AskedAge) || Differs(SizeName, options.Size);

    /// <summary>Whether it has ever been on. If not, a store of format 1 has no table for it.</summary>
    private bool HasBegun => Setting(NextTrimName) is not null;

    /// <summary>Turning it off empties it. After that, a caller needs no rights on its table.</summary>
    private bool HasRecords => HasBegun && IsOn;

    private long Cap => Setting(SizeName) ?? options.Size ?? HistoryOptions.DefaultSize;

    private long? AskedAge => options.Age is { } age ? (long)Math.Ceiling(age.TotalMilliseconds) : null;

    public DateTime OldestKept(DateTime now) => Age < now - DateTime.MinValue ? now - Age : DateTime.MinValue;

    public IEnumerable<HistoryRecord> Near(Que que, Func<long>? below = null) =>
        HasRecords ? storage.Near(que, below ?? (() => long.MaxValue)) : [];

    /// <summary>From when changes were recorded: always, if the brain was empty then. Format 1 may lack the setting.</summary>
    public DateTime Begun(IReadSession session, DateTime now) => Setting(BegunName) is { } ticks ? new(ticks, DateTimeKind.Utc)
        : HasRecords ? storage.OldestFirst().FirstOrDefault(stub => stub.Start > 0)?.Time ?? now
        : session.IsEmpty() ? DateTime.MinValue
        : now;

    /// <summary>Records the options in place of earlier ones, and drops what they no longer keep.</summary>
    public void ApplyOptions(IWriteSession session)
    {
        if (HasBegun && !IsOn)
        {
            Save(BegunName, session.Now.Ticks);
        }

        Save(AgeName, AskedAge);
        Save(SizeName, options.Size);
        Maintain(session.Now, clear: !BeginWrite(session));
    }

    /// <summary>Gets ready for a write, and tells whether that is to be recorded.</summary>
    public bool BeginWrite(IWriteSession session)
    {
        // A store that did not exist when the brain was opened learns the options now.
        Save(AgeName, Setting(AgeName) ?? AskedAge);
        Save(SizeName, Setting(SizeName) ?? options.Size);
        if (IsOn && Setting(BegunName) is null)
        {
            Save(BegunName, Begun(session, session.Now).Ticks);
        }

        if (IsOn && !HasBegun)
        {
            ScheduleTrim(session.Now);
        }

        return IsOn;
    }

    /// <summary>Lets a change do its share of keeping the history small.</summary>
    /// <param name="start">Its <see cref="HistoryRecord.LocalChangeId"/>.</param>
    /// <param name="size">The bytes of its records.</param>
    /// <param name="weight">The weight of what it has stored.</param>
    public void EndChange(long start, long size, long weight, DateTime now)
    {
        if (size > Cap)
        {
            Save(OversizedName, start);
        }

        bool isDue = options.Passes(size, Cap / TrimsPerCap) || now.Ticks >= Setting(NextTrimName);
        if ((isDue || Setting(LeftoverName) > 0) && storage.LockForDropping(wait: false))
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
        if (clear && HasBegun)
        {
            storage.Drop(ids: null);
            Save(OversizedName, 0);
            storage.WriteGaps(new() { [""] = now.Ticks });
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

    private long? Setting(string name) => (_settings ??= storage.ReadSettings()).TryGetValue(name, out long value) ? value : null;

    private bool Differs(string name, [NotNullWhen(true)] long? value) => value is not null && Setting(name) != value;

    private void Save(string name, long? value)
    {
        if (Differs(name, value))
        {
            storage.WriteSetting(name, value.Value);
            _settings![name] = value.Value;
        }
    }
}
