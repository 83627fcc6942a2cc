using Remember.Tests.Contract;
using Remember.Yaml;

namespace Remember.Tests.Brains;

public sealed class YamlContract : TypedBrainContract
{
    private protected override bool KeepsDeadlines => false;

    private protected override bool KeepsTypes => false;

    private protected override bool CanHold(string text) => !char.IsHighSurrogate(text.LastOrDefault());

    private protected override Brain Create(BrainOptions options)
    {
        options[BrainOptions.Path] = Scratch.NewFile(".yaml");
        return new YamlFileBrain(options);
    }
}
