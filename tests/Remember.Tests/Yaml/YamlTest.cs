using Remember.Yaml;
using Remember.Yaml.Documents;

namespace Remember.Tests.Yaml;

/// <summary>A scratch YAML file, a store on it, and the warnings that the store gives.</summary>
public abstract class YamlTest : IDisposable, ICaller
{
    CancellationToken ICaller.Stopping => CancellationToken.None;

    private protected ScratchFolder Scratch { get; } = new();

    private protected List<string> Warnings { get; } = [];

    private protected string FilePath => Scratch.File("config.yaml");

    private protected Store Store => field ??= Open();

    private protected string Text
    {
        get => File.ReadAllText(FilePath);
        set => File.WriteAllText(FilePath, value);
    }

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    void ICaller.Warn(string message) => Warnings.Add(message);

    /// <summary>The fact that a line of YAML stands for, as a script would give it, to keep tables of cases short.</summary>
    private protected static Fact Parse(string yaml)
    {
        return Bare(new Document(Tx.Caller, "case.yaml", caseSensitive: false, System.Text.Encoding.UTF8.GetBytes(yaml)).Facts);

        static Fact Bare(Fact fact) => fact.Select((_, child) => Bare(child)).WithOrigin(null);
    }

    private protected Store Open(params (string Name, object? Value)[] options) =>
        new(new YamlFileBrain(Options(null, [(BrainOptions.Path, FilePath), .. options])));

    private protected void Set(string que, object? value)
    {
        var caller = Tx.Caller.Target;
        Tx.Caller.Target = this;
        try
        {
            Store.Remember(Q(que), F(value), force: true);
        }
        finally
        {
            Tx.Caller.Target = caller;
        }
    }

    private protected string Get(string que = "") => Show(Store.Recall(Q(que)));
}
