namespace Remember.Core.History;

/// <summary>The numbers are stored.</summary>
internal enum EditKind : byte
{
    Set = 0,
    Added = 1,
    Removed = 2,

    /// <summary>No recorded value has changed: a step ran, what expires was removed, or a map has another shape.</summary>
    Noted = 3,
}

/// <summary>Rows that were taken out of the tree but left in their table, since they were too many to copy.</summary>
internal sealed record DetachedTree(string Name, long Size);

/// <summary>What happened at one que of a brain, with all that is needed to revert it. What expires counts as missing.</summary>
internal sealed record Edit(EditKind Kind, Que Que)
{
    /// <summary>What was there, unless that is in <see cref="Detached"/> or at <see cref="RenamedTo"/>.</summary>
    public Fact? Before { get; init; }

    public DetachedTree? Detached { get; init; }

    /// <summary>The key that a large value was renamed to, by the next edit. The value was not read.</summary>
    public string? RenamedTo { get; init; }

    /// <summary>What it left there, unless that was too large to copy and has only an <see cref="AfterChecksum"/>.</summary>
    public Fact? After { get; init; }

    public ulong? AfterChecksum { get => field ?? LateChecksum?.Value; init; }

    /// <summary>How many maps it made on the way to the que.</summary>
    public int MadeParents { get; init; }

    /// <summary>For a key that left its map, the key that it followed, or null if it was the first.</summary>
    public string? PreviousKey { get; init; }

    /// <summary>The id that its row had, which gave it that place. It is known only for a key that went by itself.</summary>
    public long RowId { get; init; }

    /// <summary>For an element that was added or removed, the length of its list afterwards.</summary>
    public int? ListLength { get; init; }

    /// <summary>Whether values that expire were lost with it, which no undo can bring back.</summary>
    public bool LostExpiring { get; init; }

    public bool HadValue => Before is not null || Detached is not null || RenamedTo is not null;

    public bool LeftValue => After is not null || LateChecksum is not null || AfterChecksum is not null;

    /// <summary>Whether a map got another type name, or its keys another order or spelling. Before has the old ones.</summary>
    public bool IsReshape => Kind == EditKind.Noted && After is not null;

    public bool IsKeyRemoval => HadValue && !LeftValue && ListLength is null;

    /// <summary>All that it may have altered: the que or, since the later elements move, the list.</summary>
    public Que Extent => ListLength is null ? Que : Que.Parent;

    private Lazy<ulong>? LateChecksum { get; init; }

    /// <summary>A removal of only what expires. Recorded so that an undo does not revert an older change.</summary>
    public static Edit Lost(Que que) => new(EditKind.Noted, que) { LostExpiring = true };

    /// <summary>The edits that turn one fact into another, at the fields that differ.</summary>
    public static IEnumerable<Edit> Between(Que que, Fact before, Fact after) =>
        Comparison.Exact.Between(que, before, after).Select(one => new Edit(EditKind.Set, one.Que)
        {
            Kind = one.Kind switch
            {
                DifferenceKind.Added => EditKind.Added,
                DifferenceKind.Removed => EditKind.Removed,
                DifferenceKind.Changed => EditKind.Set,
                _ => EditKind.Noted,
            },
            Before = one.Kind == DifferenceKind.Rearranged ? one.Before!.Select((_, _) => Scalar.Null) : one.Before,
            After = one.Kind == DifferenceKind.Rearranged ? one.After!.Holding([]) : one.After,
            PreviousKey = one.PreviousKey,
            ListLength = one.ListLength,
        });

    /// <summary>The same with a checksum in place of <see cref="After"/>. Another core works out a long one meanwhile.</summary>
    public Edit WithChecksum()
    {
        const int ManyNodes = 20_000;
        var after = After!;
        var checksum = new Lazy<ulong>(() => Checksum.Of(after)!.Value);
        if (after.Summary.Nodes < ManyNodes)
        {
            return this with { After = null, AfterChecksum = checksum.Value };
        }

        _ = Task.Run(() => checksum.Value);
        return this with { After = null, LateChecksum = checksum };
    }

    /// <summary>Roughly how many bytes of memory it takes.</summary>
    public long Weight() => 100 + (Before?.Weight() ?? 0) + (After?.Weight() ?? 0);
}
