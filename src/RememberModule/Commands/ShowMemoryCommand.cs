using System.Management.Automation.Host;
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

    private protected override void Process(MemoryStore store, Que que)
    {
        foreach (string line in new TreeDrawing(Width(), IsColoured()).Lines(new Location(store, que), Depth))
        {
            WriteObject(line);
        }
    }

    private int Width()
    {
        try
        {
            return !Console.IsOutputRedirected && Host.UI.RawUI.WindowSize.Width is > 0 and int columns ? columns : UsualWidth;
        }
        catch (HostException)
        {
            // A background runspace has no window.
            return UsualWidth;
        }
    }

    /// <summary>It follows $PSStyle.OutputRendering, which PowerShell sets to PlainText for NO_COLOR.</summary>
    private bool IsColoured()
    {
        var style = PSObject.AsPSObject(GetVariableValue("PSStyle", new PSObject()));
        bool goesToScreen = !Console.IsOutputRedirected && MyInvocation.PipelinePosition == MyInvocation.PipelineLength;
        return style.Properties["OutputRendering"]?.Value.ToString() switch
        {
            "Ansi" => true,
            "Host" => goesToScreen && Host.UI.SupportsVirtualTerminal,
            _ => false,
        };
    }
}
