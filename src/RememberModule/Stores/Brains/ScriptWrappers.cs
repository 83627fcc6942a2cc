namespace RememberModule.Stores;

/// <summary>Pairs each brain with the object that scripts see for it.</summary>
internal static class ScriptWrappers
{
    public static object Of(Brain brain) => brain.ScriptWrapper ?? brain switch
    {
        InMemoryBrain memory => new MemoryBrain(memory),
        PerOwnerBrain perRunspace => new RunspaceBrain(perRunspace),
        ISaveable => new YamlBrain(brain),
        _ => new StoreBrain(brain),
    };
}
