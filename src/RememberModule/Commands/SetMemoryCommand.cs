using RememberModule.Conversion;
using RememberModule.Parameters;

namespace RememberModule.Commands;

/// <summary>Remembers a fact at a que, in place of all that was there.</summary>
[Cmdlet(VerbsCommon.Set, "Memory", SupportsShouldProcess = true)]
[Alias("remember")]
[OutputType(typeof(object))]
public sealed class SetMemoryCommand : ValueCommand
{
    [Parameter]
    [Duration]
    public TimeSpan? ExpiresIn { get; set; }

    [Parameter]
    [ValidateNotNull]
    public DateTimeOffset? ExpiresAt { get; set; }

    [Parameter]
    public SwitchParameter AsArray { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        if (ExpiresIn is not null && ExpiresAt is not null)
        {
            throw Errors.TwoDeadlines();
        }

        var lifetime = new Lifetime(ExpiresIn, ExpiresAt?.UtcDateTime);
        bool isList = AsArray && (MyInvocation.ExpectingInput || Facts[0] is not FactList);
        var fact = isList ? new FactList([.. Facts]) : FactBuilder.Gather(Facts);
        if (PassThru)
        {
            var stored = store.Core.ThenRecall(Tx, que, () => store.Core.Remember(Tx, que, fact, Force, lifetime));
            WriteValue(Values.From(stored));
        }
        else
        {
            store.Core.Remember(Tx, que, fact, Force, lifetime);
        }
    }
}
