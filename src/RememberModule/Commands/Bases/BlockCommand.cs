using System.Collections.ObjectModel;
using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>A command that runs a block under a lease on a que.</summary>
public abstract class BlockCommand : EntryCommand
{
    // As in Update-Memory, a script block in first place is the block, and the que then comes from piped entries.
    private protected const string Piped = "Entry";
    private const string Given = "Que";

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = Piped)]
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = Given)]
    [AllowNull, AllowEmptyString, AllowEmptyCollection]
    [ArgumentCompleter(typeof(QueCompleter))]
    public override object? Que { get; set; }

    [Parameter(Mandatory = true, Position = 0, ParameterSetName = Piped)]
    [Parameter(Mandatory = true, Position = 1, ParameterSetName = Given)]
    [NullIsNoBlock]
    [ArgumentCompleter(typeof(QueCompleter))]
    public ScriptBlock ScriptBlock { get; set; } = null!;

    [Parameter]
    [Duration]
    public TimeSpan Lease { get; set; } = Remember.Core.Coordination.Lease.DefaultTerm;

    private protected virtual bool OutputIsSecret => false;

    /// <summary>A helper module's call does not inherit the script's -WhatIf, but the script's block does.</summary>
    private protected bool BlockOnlyPretends =>
        LanguagePrimitives.IsTrue(BlockScope.Of(ScriptBlock).PSVariable.GetValue("WhatIfPreference"));

    private protected sealed override void Process(MemoryStore store, Que que) => Invoke(
        store,
        que.Contains("")
            ? throw Errors.InvalidQue(
                $"{que} has an empty key, as when a parameter was not given, so unrelated calls would share this name. "
                + "Give a key that is not empty.")
            : que);

    private protected abstract void Invoke(MemoryStore store, Que que);

    /// <summary>Runs the block so that any error fails it. If it fails, a warning shows the end of its output.</summary>
    /// <param name="item">Nothing, or the one value for <c>$_</c>.</param>
    private protected Collection<PSObject> InvokeStrictly(params object?[] item)
    {
        var output = new BlockOutput();
        try
        {
            return WatchedBlock.Invoke(ScriptBlock, item, output);
        }
        catch (Exception error) when (WatchedBlock.IsFailure(error))
        {
            ShowOutput("The block failed. Its last output was:", output);
            throw;
        }
    }

    private protected void ShowOutput(string heading, IEnumerable<object?> output)
    {
        if (!OutputIsSecret && LastOutput.Lines(output) is { Length: > 0 } lines)
        {
            WriteWarning(string.Join($"{Environment.NewLine}  ", [heading, .. lines]));
        }
    }
}
