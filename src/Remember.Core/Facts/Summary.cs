namespace Remember.Core.Facts;

[Flags]
internal enum Traits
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
/// What a fact may hold anywhere within it, kept up as facts are built so that most writes and reads need no walk.
/// Removing a child does not shrink it: it errs only towards a walk that finds nothing.
/// </summary>
/// <param name="Height">Keys from the fact to its deepest node.</param>
/// <param name="Traits">The things in it that a write has to look out for.</param>
internal readonly record struct Summary(int Height, Traits Traits, DateTime NextDeadline)
{
    public static Summary Of(Traits traits) => new(0, traits, Fact.Never);

    public bool Has(Traits traits) => (Traits & traits) != 0;

    public Summary Until(DateTime deadline) => deadline < NextDeadline ? this with { NextDeadline = deadline } : this;

    public Summary Including(Fact child)
    {
        var inner = child.Summary;
        var traits = Traits | inner.Traits | (child.Origin?.ForeignTag is null ? Traits.None : Traits.ForeignTag);
        return new Summary(Math.Max(Height, inner.Height + 1), traits, NextDeadline).Until(inner.NextDeadline);
    }
}
