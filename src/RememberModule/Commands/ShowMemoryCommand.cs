using RememberModule.Provider;
using RememberModule.Views;

namespace RememberModule.Commands;

/// <summary>Draws the tree at a que, with its mounts and deadlines.</summary>
[Cmdlet(VerbsCommon.Show, "Memory")]
[OutputType(typeof(string))]
public sealed class ShowMemoryCommand : ReadCommand
{
    private const int UsualWidth = 80;

    /// <summary>How many levels to show beneath the que.</summary>
    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int Depth { get; set; } = int.MaxValue;

    private int Width => Host.UI?.RawUI?.WindowSize.Width is > 0 and int columns && !Console.IsOutputRedirected ? columns : UsualWidth;

    private bool IsColoured => (GetVariableValue("PSStyle") is { } style ? PSObject.AsPSObject(style).Properties["OutputRendering"]?.Value.ToString() : null) switch
    {
        "Ansi" => true,
        "Host" => Host.UI?.SupportsVirtualTerminal == true && !Console.IsOutputRedirected && MyInvocation.PipelinePosition == MyInvocation.PipelineLength,
        _ => false,
    };

    private protected override void Process(MemoryStore store, Que que)
    {
        foreach (string line in new TreeDrawing(Width, IsColoured).Lines(new Place(store, que), Depth))
        {
            WriteObject(line);
        }
    }
}
