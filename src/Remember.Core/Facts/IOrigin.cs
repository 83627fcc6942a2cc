namespace Remember.Core.Facts;

/// <summary>The place in a file that a fact was read from. It lets a brain write the fact as its author did.</summary>
internal interface IOrigin
{
    /// <summary>A mark there, such as <c>!secret</c>, that is no part of the value but matters to other programs.</summary>
    string? ForeignTag { get; }
}
