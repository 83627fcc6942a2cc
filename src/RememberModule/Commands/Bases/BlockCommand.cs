using RememberModule.Completion;
using RememberModule.Parameters;

namespace RememberModule.Commands;

/// <summary>A command that runs a block under a lease on a que.</summary>
public abstract class BlockCommand : EntryCommand
{
    // As in Update-Memory, a script block in first place is the block, and the que then comes from piped entries.
    private protected const string Piped = "Entry";
    private const string Given = "Que";

    private protected BlockCommand()
    {
    }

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
}
