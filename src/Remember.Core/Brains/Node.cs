namespace Remember.Core.Brains;

/// <summary>One node, without what lies beneath it.</summary>
/// <param name="Scalar">The fact itself, if it is a scalar.</param>
/// <param name="Length">The number of elements, if it is a list.</param>
/// <param name="Deadline">The earliest deadline of the node and those above it.</param>
internal readonly record struct Node(FactKind Kind, Scalar? Scalar, int Length, DateTime Deadline)
{
    public static Node Map { get; } = new(FactKind.Map, null, 0, Fact.Never);

    /// <summary>A null gives way to a map or a list, as an empty <c>hosts:</c> in a file is meant to.</summary>
    public bool IsNull => Scalar is { Value: null };

    public static Node Of(Fact fact, DateTime inherited) =>
        new(fact.Kind, fact as Scalar, (fact as FactList)?.Count ?? 0, Expiry.Earlier(inherited, fact.Deadline));
}

/// <summary>A key, as first written, and its node.</summary>
internal readonly record struct Child(string Key, Node Node);

/// <summary>How far a que leads.</summary>
/// <param name="Depth">How many of its keys exist. The root always does.</param>
internal readonly record struct ProbeResult(int Depth, Node Node);
