using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Makes a store the current one for this runspace, for the calling script alone, or for one block.</summary>
[Cmdlet(VerbsOther.Use, "MemoryStore", DefaultParameterSetName = nameof(Store))]
public sealed class UseMemoryStoreCommand : MemoryCommand
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Store))]
    [OpenStore]
    [ArgumentCompleter(typeof(StoreCompleter))]
    public MemoryStore? Store { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Default))]
    public SwitchParameter Default { get; set; }

    [Parameter(Position = 1, ParameterSetName = nameof(Store))]
    [Parameter(Position = 0, ParameterSetName = nameof(Default))]
    [ValidateNotNull]
    public ScriptBlock? ScriptBlock { get; set; }

    [Parameter]
    [ValidateSet("Script")]
    public string? Scope { get; set; }

    private protected override void Process()
    {
        if (Store is { Core.IsClosed: true })
        {
            throw Errors.StoreClosed();
        }

        if (Scope is not null)
        {
            string file = MyInvocation.ScriptName ?? "";
            ScriptChoice.Make(SessionState, file, ScriptBlock is null ? Store : throw Errors.InvalidOption(
                "-Scope Script cannot be used with a block. Choose the store for the whole script, or for one block."));
            CurrentStore.PassOn(SessionState);
            return;
        }

        if (ScriptBlock is null)
        {
            if (ScriptChoice.Of(SessionState, this) is not null)
            {
                throw Errors.InvalidOption(
                    "This script has a store of its own, and would go on using it. To change that one, add -Scope Script.");
            }

            CurrentStore.Choose(SessionState, Store);
            return;
        }

        // The output is held back, so that commands further down the pipeline see the store that they would expect.
        var output = new List<object?>();
        try
        {
            CurrentStore.With(this, Store, () => Streaming.Invoke(ScriptBlock, output.Add));
        }
        finally
        {
            WriteObject(output, enumerateCollection: true);
        }
    }
}
