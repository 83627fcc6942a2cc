using RememberModule.Blocks;
using RememberModule.Stores;

namespace RememberModule.Commands;

/// <summary>Makes a store the current one in this runspace, from now on or for one block.</summary>
[Cmdlet(VerbsOther.Use, "MemoryStore", DefaultParameterSetName = nameof(Store))]
public sealed class UseMemoryStoreCommand : MemoryCommand
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Store))]
    public MemoryStore? Store { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Default))]
    public SwitchParameter Default { get; set; }

    [Parameter(Position = 1, ParameterSetName = nameof(Store))]
    [Parameter(Position = 0, ParameterSetName = nameof(Default))]
    [ValidateNotNull]
    public ScriptBlock? ScriptBlock { get; set; }

    private protected override void Process()
    {
        if (Store is { Core.IsClosed: true })
        {
            throw Errors.StoreClosed();
        }

        if (ScriptBlock is null)
        {
            CurrentStore.Chosen = Store;
            return;
        }

        // The output is held back, so that commands further down the pipeline see the store that they would expect.
        var output = new List<object?>();
        try
        {
            CurrentStore.With(Store, () => Streaming.Invoke(ScriptBlock, output.Add));
        }
        finally
        {
            WriteObject(output, enumerateCollection: true);
        }
    }
}
