namespace RememberModule;

/// <summary>The brain that keeps facts in a YAML file. With AutoSave off, only these methods touch the disk.</summary>
public sealed class YamlBrain : StoreBrain
{
    internal YamlBrain(Brain brain)
        : base(brain)
    {
    }

    private ISaveable File => (ISaveable)Core.Brain;

    public void Save() => MethodCall.Run(Path, () => File.Save(Tx, null));

    public void Save(string path) => MethodCall.Run(path, () => File.Save(Tx, FilePaths.Resolve(MethodCall.SessionState, path)));

    public void Load() => MethodCall.Run(Path, () => File.Load(Tx, null));

    public void Load(string path) => MethodCall.Run(path, () => File.Load(Tx, FilePaths.Resolve(MethodCall.SessionState, path)));
}
