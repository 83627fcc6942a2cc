using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Changes a fact with a script block, with other writers held off.</summary>
[Cmdlet(VerbsData.Update, "Memory", SupportsShouldProcess = true, DefaultParameterSetName = Piped)]
[OutputType(typeof(object))]
public sealed class UpdateMemoryCommand : EntryCommand
{
    // PowerShell tries the default set first, so a script block in first place is the block, and anything else the que.
    private const string Piped = "Entry";
    private const string Given = "Que";
    private const string Replacing = "To";

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = Piped)]
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = Given)]
    [Parameter(Mandatory = true, Position = 0, ValueFromPipelineByPropertyName = true, ParameterSetName = Replacing)]
    [AllowNull, AllowEmptyString, AllowEmptyCollection]
    [ArgumentCompleter(typeof(QueCompleter))]
    public override object? Que { get; set; }

    [Parameter(Mandatory = true, Position = 0, ParameterSetName = Piped)]
    [Parameter(Mandatory = true, Position = 1, ParameterSetName = Given)]
    [NullIsNoBlock]
    [ArgumentCompleter(typeof(QueCompleter))]
    public ScriptBlock? ScriptBlock { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = Replacing)]
    public ScriptBlock? To { get; set; }

    [Parameter]
    public object? Default { get; set; }

    [Parameter]
    [Duration]
    public TimeSpan? ExpiresIn { get; set; }

    [Parameter]
    public SwitchParameter Protect { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter(ValueFromPipeline = true, DontShow = true)]
    public MemoryEntry? InputObject { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        if (!ShouldProcess(que))
        {
            return;
        }

        var block = To is null ? new UpdateBlock(ScriptBlock!, que, mayLeaveAsIs: Protect || ExpiresIn is not null) : null;
        Fact? Change(Fact? old)
        {
            // The default is copied, so that a block that changes it does not change it for the next piped entry.
            object? value = ScriptValue.From(old)
                ?? ScriptValue.From(FactBuilder.Build(Fallback.Apply(old, Default, isStored: true), que));
            try
            {
                return block is null ? Replace(value, que) : block.Apply(value);
            }
            catch (RuntimeException error) when (value is null)
            {
                IOnlooker.Current?.FailedOnNothing(error, que);
                throw;
            }
        }

        var change = Protect ? Protection.Always(store.Core, que, Change) : Protection.Through(que, Change);
        if (PassThru)
        {
            WriteValue(Protection.ValueOf(store.Core.ThenRecall(Tx, que, () => Update(store, que, change)), que));
        }
        else
        {
            Update(store, que, change);
            WriteObject(block?.Output ?? [], enumerateCollection: true);
        }
    }

    private void Update(MemoryStore store, Que que, Func<Fact?, Fact?> change) => Tx.Run(() =>
    {
        if (InputObject?.Mark is not null && InputObject.IsAt(store, que))
        {
            store.Core.WhileLocked(Tx, que, InputObject.RefuseIfMoved);
        }

        store.Core.Update(Tx, que, change, Force, new Lifetime(ExpiresIn));
    });

    /// <summary>The output of -To as a fact. A list stays a list, however few elements the block lets through.</summary>
    private Fact? Replace(object? value, Que que)
    {
        var output = Strict.Invoke(To!, [value]);
        if (output.Count == 0 && value is not object?[])
        {
            Caller.Warn($"The block of -To gave no output, so {que} stays as it is. To change $_ in place, leave out -To.");
            return null;
        }

        var fact = FactBuilder.BuildOutput(output, que);
        bool isElement = value is object?[] list && output is [var only] && LoneOutput.IsElement(only, fact, list, To!, que);
        return isElement ? new FactList(fact) : fact;
    }
}
