namespace Remember.Core.Stores;

/// <summary>A brain that can be told when, and where, to write and read its file. A null path means its own.</summary>
internal interface ISaveable
{
    void Save(Transaction tx, string? path);

    void Load(Transaction tx, string? path);
}
