using Remember.Core.Brains;

namespace RememberModule.Brains;

/// <summary>Pairs each brain with the object that scripts see for it.</summary>
internal static class Faces
{
    public static object Of(Brain brain) => brain.Face ?? brain switch
    {
        InMemoryBrain memory => new MemoryBrain(memory),
        PerOwnerBrain perRunspace => new RunspaceBrain(perRunspace),
        ISaveable => new YamlBrain(brain),
        _ => new StoreBrain(brain),
    };
}
