using Remember.Core.Coordination;
using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Forgets what is at a que, or those parts of it that meet a condition.</summary>
[Cmdlet(VerbsCommon.Remove, "Memory", SupportsShouldProcess = true)]
[Alias("forget")]
[OutputType(typeof(MemoryEntry))]
public sealed class RemoveMemoryCommand : EntryCommand
{
    private readonly List<Removal> _removals = [];
    private readonly List<MemoryJob> _jobs = [];

    [Parameter]
    [ValidateNotNull]
    public ScriptBlock? When { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    [Parameter(ValueFromPipeline = true, DontShow = true)]
    [OnlyEntries]
    public IMemoryLine? InputObject { get; set; }

    private protected override bool ExpectsFact => true;

    /// <summary>All that was piped is removed in one transaction, so it is one change in the history.</summary>
    protected override void EndProcessing() => Guard(() =>
    {
        Tx.Run(RemoveAll);
        WriteObject(_removals.SelectMany(removal => removal.Removed ?? []), enumerateCollection: true);
    });

    private protected override void Process(MemoryStore store, Que que)
    {
        var (entry, job) = (InputObject as MemoryEntry, InputObject as MemoryJob);
        if (InputObject?.Que.SequenceEqual(que, StringComparer.OrdinalIgnoreCase) == false)
        {
            throw Errors.QueAndEntries(que);
        }

        if (job is not null)
        {
            if (When is not null || job.IsOneRun)
            {
                throw Errors.InvalidOption("Only a whole job can be removed. Leave out -Since and -When.");
            }

            _jobs.AddRange(ShouldProcess(job.Name, "Retire the job") ? [job] : []);
        }
        else if (When is not null && IsWhatIf)
        {
            ListChosen(store.Core, que);
        }
        else if (ShouldProcess(Printable.Text(que), When is null ? "Remove-Memory" : $"Remove-Memory -When {{{When}}}"))
        {
            _removals.Add(new Removal(store, que, entry?.ElementAt(store, que)));
        }
    }

    private void ListChosen(Store store, Que que)
    {
        using var condition = new RemovalCondition(When!, Force, pretends: true);
        foreach (var entry in store.RecallEach(Tx, que).Where(entry => condition.Test(que, entry.Key, entry.Fact)))
        {
            ShouldProcess(entry.Que);
        }
    }

    private void RemoveAll()
    {
        _jobs.ForEach(job => new ScheduledJob(job.Store.Core, Tx, job.At).Retire());
        foreach (var element in _removals.Select(removal => removal.Element).OfType<ListedElement>().Distinct())
        {
            element.RefuseIfChanged();
        }

        foreach (var removal in PassThru && When is null ? _removals : [])
        {
            removal.Core.ChangeExisting(Tx, removal.Que, editor => removal.Note(removal.Que, editor.Read()));
        }

        // No index may shift before it is used. So the deepest go first, and the elements of a list go together.
        using var condition = When is null ? null : new RemovalCondition(When, Force);
        foreach (var level in _removals.GroupBy(removal => removal.Que.Count).OrderByDescending(level => level.Key))
        {
            var elements = level.Where(removal => !TryRemove(removal, condition)).ToList();
            foreach (var list in elements.GroupBy(element => (element.Core, element.ListName)))
            {
                list.Key.Core.ForgetChildren(Tx, list.First().Que.Parent, [.. list.Select(element => element.Que.Last)]);
            }
        }
    }

    /// <summary>Gives false for an element of a list, which is still to be removed.</summary>
    private bool TryRemove(Removal removal, RemovalCondition? condition)
    {
        var (core, que) = (removal.Core, removal.Que);
        bool IsChosen(object? key, Fact fact)
        {
            bool isChosen = condition.Test(que, key, fact);
            removal.Note(key is null ? que : que.Append($"{key}"), isChosen && PassThru ? fact : null);
            return isChosen;
        }

        // What another writer has stored since the look for -PassThru must not go unseen.
        if (PassThru && condition is null && removal.Removed is null)
        {
            return true;
        }

        if (_removals.Count > 1 && core.IsElement(Tx, que) && (condition is null || core.Peek(Tx, que)?.Scalar is not null))
        {
            return condition is not null && !IsChosen(null, core.Recall(Tx, que)!);
        }

        if (condition is null)
        {
            core.Forget(Tx, que, Force);
        }
        else
        {
            core.ForgetWhen(Tx, que, IsChosen);
        }

        return true;
    }

    private sealed record Removal(MemoryStore Store, Que Que, ListedElement? Element)
    {
        public Store Core => Store.Core;

        public string ListName => Que.Parent.Folded(Core.Mounts.Serving(Que).Brain.CaseSensitive);

        /// <summary>The entries for -PassThru.</summary>
        public List<MemoryEntry>? Removed { get; private set; }

        public void Note(Que at, Fact? fact)
        {
            if (fact is not null)
            {
                var deadline = Core.Peek(Tx, at)?.Deadline ?? fact.Deadline;
                (Removed ??= []).Add(new(Store, new Entry(at, new Location(Store, at).Key, fact, deadline)));
            }
        }
    }
}
