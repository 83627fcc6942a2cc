using System.Runtime.ExceptionServices;

namespace RememberModule.Blocks;

/// <summary>Runs a block so that each output object is handed over as it comes.</summary>
internal static class Streaming
{
    /// <summary>
    /// With the caller's own error preference. PowerShell's public ways to run a block either hold the output back or send errors
    /// straight to the host. Through a pipeline, they go where those of ForEach-Object do.
    /// </summary>
    public static void Invoke(ScriptBlock block, Action<PSObject?> output) => Relay(output, send => ScriptBlock
        .Create("& $args[0] | & $args[1] -To $args[2]")
        .InvokeWithContext(null, null, BlockScope.Runnable(block), new CmdletInfo("Send-Output", typeof(SendOutput)), send));

    /// <summary>By the rule of <see cref="WatchedBlock"/>.</summary>
    public static void InvokeStrictly(ScriptBlock block, Action<PSObject?> output) => Relay(output, send =>
    {
        using var watched = new WatchedBlock(block);
        watched.Run([], [], new BlockOutput(item => watched.Unwatched(() => send(item))));
    });

    private static void Relay(Action<PSObject?> output, Action<Action<PSObject?>> run)
    {
        ExceptionDispatchInfo? downstream = null;
        try
        {
            run(item =>
            {
                try
                {
                    output(item);
                }
                catch (Exception error)
                {
                    // A later command's failure is not the block's to catch, and only this ends the block for certain.
                    downstream = ExceptionDispatchInfo.Capture(error);
                    throw new PipelineStoppedException();
                }
            });
        }
        catch (PipelineStoppedException) when (downstream is not null)
        {
            downstream.Throw();
        }
    }

    /// <summary>Ends the block's pipeline. In ConstrainedLanguage a script could not call the delegate itself.</summary>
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
