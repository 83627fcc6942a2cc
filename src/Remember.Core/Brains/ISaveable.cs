namespace Remember.Core.Brains;

/// <summary>A brain that can be told when, and where, to write and read its file. A null path means its own.</summary>
internal interface ISaveable
{
    void Save(string? path);

    void Load(string? path);
}
