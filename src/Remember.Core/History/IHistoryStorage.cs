namespace Remember.Core.History;

/// <summary>Where a brain keeps its history. It belongs to a session, and commits or rolls back with that.</summary>
internal interface IHistoryStorage
{
    /// <summary>The numbers that <see cref="ChangeLog"/> has saved, by name.</summary>
    Dictionary<string, long> ReadSettings();

    void WriteSetting(string name, long value);

    /// <summary>The times of <see cref="Gaps"/>, in ticks. Unlike the settings, they are not read by every write.</summary>
    Dictionary<string, long> ReadGaps();

    void WriteGaps(Dictionary<string, long> gaps);

    /// <summary>An id above that of every record at the ques that the session has locked.</summary>
    long NewId();

    /// <summary>Gives roughly how many bytes the record takes.</summary>
    long Add(HistoryRecord record);

    /// <summary>Gives the records of the session's change a later time, and places after all records of an earlier one.</summary>
    void Postdate(long start, DateTime time);

    /// <summary>The records at, above or beneath a que, newest first. Others may be among them.</summary>
    /// <param name="below">Asked before each record: those with this id or a higher one need not be read.</param>
    IEnumerable<HistoryRecord> Near(Que que, Func<long> below);

    /// <summary>What lies at a path in an edit's <see cref="Edit.Detached"/> tree.</summary>
    Fact? ReadDetached(HistoryRecord record, DetachedTree tree, Que path);

    /// <summary>The bytes of all records but those of one change.</summary>
    long Size(long exceptStart);

    IEnumerable<RecordStub> OldestFirst();

    /// <summary>Makes this the only session that drops records and writes the gaps. Gives false if another is.</summary>
    bool LockForDropping(bool wait);

    /// <summary>Leaves a detached tree to be deleted, though other records of its change may stay.</summary>
    void Abandon(HistoryRecord record, DetachedTree tree);

    /// <summary>Deletes these records, or all for null, and tells whether detached trees are left to be deleted.</summary>
    bool Drop(IEnumerable<long>? ids);

    /// <summary>Deletes about that many rows of those trees, or all for null, and tells whether some may be left.</summary>
    bool DeleteLeftovers(int? rows);
}

/// <summary>What trimming needs to know of a record. For its group, see <see cref="Gaps.GroupOf"/>.</summary>
internal sealed record RecordStub(long Id, long Start, DateTime Time, long Size, string Group);
