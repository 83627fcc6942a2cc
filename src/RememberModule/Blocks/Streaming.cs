using System.Runtime.ExceptionServices;

namespace RememberModule.Blocks;

/// <summary>Runs the script blocks that only need a setting to run in, with the caller's own error preference.</summary>
internal static class Streaming
{
    /// <summary>
    /// Hands each output object over as it comes. PowerShell's public ways to run a block either hold the output back
    /// or send errors straight to the host; through a pipeline, they go where those of ForEach-Object do.
    /// </summary>
    public static void Invoke(ScriptBlock block, Action<PSObject?> output)
    {
        ExceptionDispatchInfo? downstream = null;
        Action<PSObject?> send = item =>
        {
            try
            {
                output(item);
            }
            catch (Exception error)
            {
                // A later command's failure is not the block's to catch or to carry on after, and only this ends it for certain.
                downstream = ExceptionDispatchInfo.Capture(error);
                throw new PipelineStoppedException();
            }
        };

        try
        {
            var relay = ScriptBlock.Create("& $args[0] | & $args[1] -To $args[2]");
            var sender = new CmdletInfo("Send-Output", typeof(SendOutput));
            relay.InvokeWithContext(null, null, BlockScope.Runnable(block), sender, send);
        }
        catch (PipelineStoppedException) when (downstream is not null)
        {
            downstream.Throw();
        }
    }

    /// <summary>The end of that pipeline. In ConstrainedLanguage a script could not call the delegate itself.</summary>
    [Cmdlet(VerbsCommunications.Send, "Output")]
    private sealed class SendOutput : Cmdlet
    {
        [Parameter(ValueFromPipeline = true)]
        public PSObject? InputObject { get; set; }

        [Parameter]
        public Action<PSObject?>? To { get; set; }

        protected override void ProcessRecord() => To!(InputObject);
    }
}
