using System.Collections.ObjectModel;
using Remember.Core.Coordination;
using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Emits the output stored at a que, or runs a block and stores its output there.</summary>
[Cmdlet(VerbsLifecycle.Invoke, "MemoryOnce", SupportsShouldProcess = true, DefaultParameterSetName = Piped)]
[OutputType(typeof(object))]
public sealed class InvokeMemoryOnceCommand : BlockCommand
{
    [Parameter]
    [Duration]
    public TimeSpan? ExpiresIn { get; set; }

    [Parameter]
    [ValidateNotNull]
    public ScriptBlock? ExpiresFrom { get; set; }

    [Parameter]
    [Duration]
    public TimeSpan? Timeout { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter Protect { get; set; }

    private protected override bool OutputIsSecret => Protect;

    private protected override void Invoke(MemoryStore store, Que que)
    {
        if (ExpiresIn is not null && ExpiresFrom is not null)
        {
            throw Errors.TwoDeadlines(nameof(ExpiresFrom));
        }

        var step = new OnceStep(store.Core, Tx, que)
        {
            Term = Lease,
            Timeout = Timeout,
            Force = Force,
            Expires = ExpiresIn is not null || ExpiresFrom is not null,
            DescribeFailure = Describe,
        };

        // Under -WhatIf a step that is done still gives its output, so the rest of the script shows what it would do.
        var result = step.Done();
        if (result is null && ShouldProcess(que))
        {
            result = BlockOnlyPretends ? Pretend(que) : Run(step, store.Core, que);
        }

        if (result is not null)
        {
            if (Protect && !Envelope.Is(result) && ShouldProcess(Printable.Text(que), "Protect"))
            {
                var protect = Protection.For(store.Core, que, force: false);
                store.Core.Update(Tx, que, done => done is null || Envelope.Is(done) ? null : protect(done));
            }

            WriteValue(ScriptValue.From(result, que));
        }
    }

    /// <summary>The message of a protected step may quote its secret, so the history gets only the kind of error.</summary>
    private string? Describe(Exception error)
    {
        var cause = (error as ActionPreferenceStopException)?.ErrorRecord.Exception ?? error;
        return !WatchedBlock.IsFailure(error) ? null : Protect ? cause.GetType().Name : WatchedBlock.Describe(error);
    }

    /// <summary>A stored list is given back one element at a time, so a lone list stays inside the list of outputs.</summary>
    private static Fact ResultOf(Collection<PSObject> output, Que que) =>
        FactBuilder.BuildOutput(output, que) is var all && all.Elements is [not FactList and var only] ? only : all;

    private Fact? Pretend(Que que)
    {
        WriteObject(InvokeStrictly(), enumerateCollection: true);
        WriteVerbose($"{Printable.Text(que)} is not recorded, because its block ran under $WhatIfPreference.");
        return null;
    }

    private Fact Run(OnceStep step, Store store, Que que)
    {
        Collection<PSObject>? output = null;
        try
        {
            return step.Run(() =>
            {
                // The key is fetched first, since a step whose output cannot be stored should not run.
                var finish = Protect ? Protection.For(store, que, Force) : fact => Protection.OfQuotes(fact, que);
                output = InvokeStrictly();
                var result = Protection.Hiding(Protect, que, () => finish(ResultOf(output, que)));
                return (result, ExpiresFrom is null ? new Lifetime(ExpiresIn) : ExpiryBlock.Invoke(ExpiresFrom, output, que));
            });
        }
        catch (MemoryException error) when (output is not null && error.Id != ErrorId.CommitUnknown)
        {
            // An output that was to say when it expires is most likely a token.
            ShowOutput("The block ran, but its output was not stored. Its last output was:", ExpiresFrom is null ? output : []);
            throw Errors.Partly(error, $"The block of {que} ran, but its output was not stored, so it will run again.");
        }
    }
}
