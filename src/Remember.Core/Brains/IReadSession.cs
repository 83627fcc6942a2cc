using Remember.Core.Facts;

namespace Remember.Core.Brains;

/// <summary>
/// Reads from one brain, with ques relative to that brain. No call sees a node whose deadline has passed, and a brain
/// that holds nothing has an empty map for its root.
/// </summary>
internal interface IReadSession : IDisposable
{
    ProbeResult Probe(Que que);

    /// <summary>The whole fact, each node with its own deadline, or null if nothing is there.</summary>
    Fact? Read(Que que);

    /// <summary>One level, in order. With a <paramref name="limit"/>, any that many of the children will do.</summary>
    IReadOnlyList<Child> List(Que que, int limit = int.MaxValue);
}
