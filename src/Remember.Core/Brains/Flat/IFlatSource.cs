namespace Remember.Core.Brains;

/// <summary>Something that the user already has, which holds text under names.</summary>
internal interface IFlatSource
{
    string? Location { get; }

    /// <summary>The name of its write lock, if other processes share it.</summary>
    string? LockName { get; }

    /// <summary>Opens it for one session. For writing, that holds other processes off until the access is disposed.</summary>
    IFlatAccess Open(ICaller caller, bool forWriting, TimeSpan timeout);
}

internal interface IFlatAccess : IDisposable
{
    IReadOnlyList<KeyValuePair<string, string?>> ReadAll();

    /// <summary>Sets each name's text, or removes the name for a null, without making that final.</summary>
    void Stage(IReadOnlyList<KeyValuePair<string, string?>> changes);

    void Commit();
}
