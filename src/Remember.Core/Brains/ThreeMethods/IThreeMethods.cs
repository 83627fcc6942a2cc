namespace Remember.Core.Brains;

/// <summary>The least that makes a brain. It needs to know about nested maps only: lists and objects are written whole.</summary>
internal interface IThreeMethods
{
    /// <summary>Replaces all at a que, making missing parents. Every parent that exists is a map.</summary>
    void Remember(Que que, Fact fact);

    /// <summary>What is at a que, or null for nothing or for a null.</summary>
    Fact? Recall(Que que);

    /// <summary>Removes a key, which exists, from its map.</summary>
    void Forget(Que que);
}
