using System.Collections;

namespace RememberModule.Commands;

/// <summary>Gives an object a Hive property, rooted at a que and then the object's id.</summary>
[Cmdlet(VerbsCommon.Add, "MemoryHive", SupportsShouldProcess = true)]
[OutputType(typeof(object))]
public sealed class AddMemoryHiveCommand : QueCommand
{
    private const string Property = "Hive";

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    public PSObject InputObject { get; set; } = new();

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string IdProperty { get; set; } = "Id";

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        object? id = InputObject.BaseObject is IDictionary map ? map[IdProperty] : InputObject.Properties[IdProperty]?.Value;
        if (Ques.Unwrap(id) is null or "")
        {
            throw Errors.InvalidQue($"The object has no {IdProperty}, which is needed as its key under {que}. "
                + "Use -IdProperty to name a property that identifies it.");
        }

        if (InputObject.Properties[Property] is { } taken && taken.Value is not MemoryHive)
        {
            throw Errors.HiveNameTaken(Property);
        }

        var root = Limits.Check(que.Append(Ques.KeyText(id!)));
        if (ShouldProcess(root))
        {
            InputObject.Properties.Add(new PSNoteProperty(Property, new MemoryHive(store, root)));
        }

        if (PassThru)
        {
            WriteObject(InputObject);
        }
    }
}
