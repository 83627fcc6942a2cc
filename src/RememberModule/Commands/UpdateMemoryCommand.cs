using RememberModule.Blocks;
using RememberModule.Hints;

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

        var block = new UpdateBlock(To ?? ScriptBlock!, que);
        Fact? Change(Fact? old)
        {
            // The default is copied, so that a block that changes it does not change it for the next piped entry.
            object? value = ScriptValue.From(Fallback.Typed(store, que, old, Default), que)
                ?? ScriptValue.From(FactBuilder.Build(Fallback.Apply(old, que, Default, isStored: true), que), que);
            try
            {
                return To is null ? block.Apply(value) ?? LeaveAsIs(block, que) : block.Replace(value);
            }
            catch (RuntimeException error) when (value is null)
            {
                Slips.FailedOnNothing(error, que);
                throw;
            }
        }

        // Encrypting hides the old value's expiry times from the store, so they are carried over first.
        var protect = Protect ? Protection.For(store.Core, que, Force) : null;
        Fact? Protected(Fact? old) => Protection.Hiding(Protect || Envelope.Is(old), que, () =>
            protect is null || Envelope.Is(old) ? Change(old)
            : (Change(old) ?? old) is { } fact ? protect(Expiry.Carry(old, fact))
            : null);

        var updated = Tx.Run(() =>
        {
            var element = InputObject?.ElementAt(store, que);
            element?.RefuseIfChanged();
            var result = store.Core.Update(Tx, que, Protected, Force, new Lifetime(ExpiresIn));
            element?.NoteChange();

            // The value may have expired while the block ran.
            return PassThru ? store.Core.Recall(Tx, que) ?? result : null;
        });
        if (PassThru)
        {
            WriteValue(ScriptValue.From(updated, que));
        }
        else if (To is null)
        {
            WriteObject(block.Output, enumerateCollection: true);
        }
    }

    /// <summary>A block that neither changes nor gives anything serves to add -Protect or -ExpiresIn to a value.</summary>
    private Fact? LeaveAsIs(UpdateBlock block, Que que) =>
        block.Output.Count == 0 && (Protect || ExpiresIn is not null) ? null : throw BlockErrors.ChangesNothing(que);
}
