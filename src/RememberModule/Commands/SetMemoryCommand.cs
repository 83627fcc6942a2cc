using Remember.Core.Transfer;
using RememberModule.Hints;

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
    [ValidateNotNullOrEmpty]
    public string? KeyBy { get; set; }

    [Parameter]
    public SwitchParameter Merge { get; set; }

    [Parameter]
    public SwitchParameter Protect { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override bool IsSecret => Protect;

    private protected override void Process(MemoryStore store, Que que) => Protection.Hiding(Protect, que, () =>
    {
        if (ShouldProcess(que))
        {
            Write(store, que);
        }

        return true;
    });

    private void Write(MemoryStore store, Que que)
    {
        if (ExpiresIn is not null && ExpiresAt is not null)
        {
            throw Errors.TwoDeadlines(nameof(ExpiresAt));
        }

        var lifetime = new Lifetime(ExpiresIn, ExpiresAt?.UtcDateTime);
        var fact = GivenFact();
        Slips.Sets(this, store, que, fact);
        Action write = Merge.IsPresent switch
        {
            true when Protect || lifetime.IsLimited => () => MergeApart(store.Core, que, fact, lifetime),
            true => () => MergeInto(store.Core, que, fact),
            false => () =>
                store.Core.Remember(Tx, que, Protect ? Protection.For(store.Core, que, Force)(fact) : fact, Force, lifetime),
        };
        if (!PassThru && Facts.Count > 0)
        {
            write();
            return;
        }

        var stored = store.Core.ThenRecall(Tx, que, () =>
        {
            RefuseEmptying(store.Core, que);
            write();
        });
        if (PassThru)
        {
            WriteValue(ScriptValue.From(stored ?? fact, que));
        }
    }

    /// <summary>A command that has failed pipes nothing too. Merged into a map, that changes nothing.</summary>
    private void RefuseEmptying(Store store, Que que)
    {
        if (Facts.Count == 0 && !Force && store.Peek(Tx, que) is { IsNull: false } there
            && (there.Kind == FactKind.Scalar || store.List(Tx, que, limit: 1).Count > 0)
            && !(Merge && !AsArray && there.Kind == FactKind.Map))
        {
            throw Errors.NothingPiped(que);
        }
    }

    private Fact GivenFact()
    {
        if (KeyBy is not null)
        {
            return AsArray ? throw Errors.MapOrList() : Records.KeyBy(Facts, KeyBy);
        }

        bool isList = AsArray && (MyInvocation.ExpectingInput || Facts[0] is not FactList);
        return isList ? new FactList([.. Facts]) : FactBuilder.Gather(Facts);
    }

    /// <summary>
    /// Merges in a store of its own, in memory, and writes only the result. So the real store and its history never see the
    /// value unencrypted, or without its expiry time.
    /// </summary>
    private void MergeApart(Store store, Que que, Fact fact, Lifetime lifetime) => store.WhileLocked(Tx, que, () =>
    {
        bool caseSensitive = store.Mounts.Serving(que).Brain.CaseSensitive;
        var apart = new Store(new InMemoryBrain(new() { [BrainOptions.CaseSensitive] = caseSensitive }));
        var old = store.Recall(Tx, que);
        if (old is not null)
        {
            apart.Remember(Tx, que, old.WithDeadline(Fact.Never), force: true);
        }

        MergeInto(apart, que, fact);
        var merged = apart.Recall(Tx, que)!;
        merged = Protect && !Envelope.Is(merged) ? Protection.For(store, que, Force)(merged) : merged;
        store.Remember(Tx, que, merged.WithDeadline(old?.Deadline ?? Fact.Never), Force, lifetime);
    });

    private void MergeInto(Store store, Que que, Fact fact) => store.WhileLocked(Tx, que, () =>
    {
        // A query that gave nothing, or records without -KeyBy, must not take the place of the map.
        if (fact is not (FactList or Scalar { Value: null }) || AsArray || store.Peek(Tx, que)?.Kind != FactKind.Map)
        {
            store.Merge(Tx, que, fact, Force);
        }
        else if (fact is FactList { Count: > 0 })
        {
            throw Errors.SeveralToMerge(que);
        }
    });
}
