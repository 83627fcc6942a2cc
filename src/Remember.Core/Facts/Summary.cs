namespace Remember.Core.Facts;

[Flags]
internal enum Traits : byte
{
    None = 0,
    LiveObject = 1,
    CaseSensitiveMap = 2,
    CaseInsensitiveMap = 4,
    ForeignTag = 8,
    Envelope = 16,
    AnyOrder = 32,
}

/// <summary>
/// What a fact holds, kept up as facts are built so that most writes and reads need no walk. <see cref="Nodes"/> and
/// <see cref="Size"/> are exact. The rest does not shrink when a child goes, so it errs only towards a walk that finds nothing.
/// </summary>
/// <param name="Traits">The things in it that a write has to look out for.</param>
/// <param name="Size">The characters and bytes in its keys and values.</param>
internal readonly record struct Summary(Traits Traits, DateTime NextDeadline, long Size = 0)
{
    /// <summary>Its maps, lists and scalars. A part that is in several places, by a YAML alias, counts each time.</summary>
    public long Nodes { get; private init; } = 1;

    /// <summary>Keys from the fact to its deepest node.</summary>
    public short Height { get; private init; }

    /// <summary>The most characters in the keys of any way through it.</summary>
    public int LongestWay { get; init; }

    public bool Has(Traits traits) => (Traits & traits) != 0;

    public Summary Until(DateTime deadline) => deadline < NextDeadline ? this with { NextDeadline = deadline } : this;

    /// <param name="key">Empty for an element of a list.</param>
    public Summary Including(string key, Fact child)
    {
        var inner = child.Summary;
        return new Summary(
            Traits | inner.Traits | (child.Origin?.ForeignTag is null ? Traits.None : Traits.ForeignTag),
            Expiry.Earlier(NextDeadline, inner.NextDeadline),
            Size + key.Length + inner.Size)
        {
            Nodes = Nodes + inner.Nodes,
            Height = (short)Math.Max(Height, Math.Min(inner.Height + 1, short.MaxValue)),
            LongestWay = (int)Math.Max(LongestWay, Math.Min((long)key.Length + inner.LongestWay, int.MaxValue / 2)),
        };
    }

    public Summary Excluding(string key, Fact child) =>
        this with { Nodes = Nodes - child.Summary.Nodes, Size = Size - key.Length - child.Summary.Size };
}
