using Remember.Core.Files;
using Remember.Core.Transfer;
using RememberModule.Transfer;

namespace RememberModule.Commands;

/// <summary>Puts what a file holds into a store, in one transaction.</summary>
[Cmdlet(VerbsData.Import, "Memory", SupportsShouldProcess = true)]
public sealed class ImportMemoryCommand : TransferCommand
{
    [Parameter]
    public SwitchParameter Merge { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    [ValidateSet("Default", "Local", "Utc", "Offset", "String")]
    public string? DateKind { get; set; }

    [Parameter]
    public object? Encoding { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        if (ShouldProcess(que))
        {
            var source = new ImportFile(File, que, store.Core.Mounts.Serving(que).Brain.CaseSensitive)
            {
                Encoding = Encodings.Named(Encoding is PSObject wrapped ? wrapped.BaseObject : Encoding, "-Encoding"),
                Dates = DateKind is null ? null : Enum.Parse<DateKind>(DateKind, ignoreCase: true),
            };
            source.Read(walk => store.Core.Import(Tx, que, walk.Counted(this, "items read"), Merge, Force));
        }
    }
}
