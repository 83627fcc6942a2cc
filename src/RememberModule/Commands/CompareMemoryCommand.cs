using Remember.Core.Undo;

namespace RememberModule.Commands;

/// <summary>Lists where the fact at a que differs from a value, or from its own past.</summary>
[Cmdlet(VerbsData.Compare, "Memory", DefaultParameterSetName = nameof(Value))]
[OutputType(typeof(MemoryDifference))]
public sealed class CompareMemoryCommand : ValueCommand
{
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(Value))]
    [Parameter(Position = 0, ParameterSetName = nameof(Since))]
    [AllowNull, AllowEmptyString, AllowEmptyCollection]
    [ArgumentCompleter(typeof(QueCompleter))]
    public override object? Que { get; set; } = Array.Empty<object>();

    [Parameter(Mandatory = true, Position = 1, ValueFromPipeline = true, ParameterSetName = nameof(Value))]
    [AllowNull, AllowEmptyString, AllowEmptyCollection]
    public override object? Value { get; set; }

    [Parameter(ParameterSetName = nameof(Value))]
    [ValidateNotNullOrEmpty]
    public string? KeyBy { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Since))]
    [Since]
    public DateTime? Since { get; set; }

    [Parameter]
    [SupportsWildcards]
    [ValidateNotNull]
    public string[] Exclude { get; set; } = [];

    private protected override void Begin()
    {
        if (MyInvocation.ExpectingInput && (Since is not null || MyInvocation.BoundParameters.ContainsKey(nameof(Value))))
        {
            throw Errors.InvalidOption(
                "Compare-Memory compares a que with one thing: what is piped to it, a value after the que, or its past (-Since). "
                + "Give only one, and put commas between keys, as in job,42.");
        }

        base.Begin();
    }

    private protected override void Process(MemoryStore store, Que que)
    {
        var excluded = Array.ConvertAll(Exclude, Wildcards.Of);
        var comparison = Comparison.ByMeaning(key => Array.Exists(excluded, pattern => pattern.Matches(key)));
        var (before, after) = Since is { } time
            ? Past.Read(store.Core, Tx, que, time.ToUniversalTime(), toCompare: true)
            : (store.Core.Recall(Tx, que), KeyBy is null ? FactBuilder.Gather(Facts) : Records.KeyBy(Facts, KeyBy));

        // Records, and the keys of a store or a mount, are listed one by one even if there were none before.
        var mounts = store.Core.Mounts;
        if (mounts.Serving(que) is var mount && (mount.At.Count == que.Count || KeyBy is not null))
        {
            var empty = FactMap.Empty(mount.Brain.CaseSensitive);
            (before, after) = (before ?? empty, after ?? empty);
        }

        // PowerShell passes $null for a command that gave nothing, such as Get-Memory on another store.
        if (before is null && (after is null || (Since is null && after is Scalar { Value: null })))
        {
            Tx.Caller.Warn($"Nothing is at {que}, and there is nothing to compare it with. Check the que and the store.");
            return;
        }

        foreach (var difference in comparison.Between(que, before, after))
        {
            if (difference is { Before: { } one, After: { } other, Que: var at } && (Envelope.Is(one) || Envelope.Is(other))
                && !comparison.Between(at, Protection.Clear(one, at), Protection.Clear(other, at)).Any())
            {
                continue;
            }

            // A YAML file has a TimeSpan as text and a float as a double, and storing those again would change nothing.
            if (difference is not { Before: Scalar stored, After: Scalar given }
                || !mounts.Serving(difference.Que).Brain.AsKept(given).SameAs(stored))
            {
                WriteObject(new MemoryDifference(store, difference));
            }
        }
    }
}
