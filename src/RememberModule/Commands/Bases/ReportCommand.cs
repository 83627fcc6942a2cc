namespace RememberModule.Commands;

/// <summary>A command for an operator, which also takes whole stores from the pipeline.</summary>
public abstract class ReportCommand : ReadCommand
{
    [Parameter(ValueFromPipeline = true, ValueFromPipelineByPropertyName = true)]
    [ValidateNotNull]
    [ArgumentCompleter(typeof(StoreCompleter))]
    public override MemoryStore? Store { get; set; }
}
