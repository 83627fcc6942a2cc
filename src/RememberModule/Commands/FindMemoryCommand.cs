using System.Collections;
using RememberModule.Blocks;
using RememberModule.Hints;

namespace RememberModule.Commands;

/// <summary>Streams the entries whose ques match a pattern, and whose children pass some tests.</summary>
[Cmdlet(VerbsCommon.Find, "Memory")]
[OutputType(typeof(MemoryEntry))]
public sealed class FindMemoryCommand : StoreCommand
{
    [Parameter(Mandatory = true, Position = 0)]
    [AllowNull, AllowEmptyString, AllowEmptyCollection]
    [ArgumentCompleter(typeof(PatternCompleter))]
    public object? Pattern { get; set; }

    // An unset variable must not widen the search to everything.
    [Parameter]
    [ValidateNotNull]
    public IDictionary? Where { get; set; }

    private protected override object? Target => Pattern;

    private protected override void Process()
    {
        var (pattern, store, tests, found) = (Ques.OfCommand(Pattern), ChosenStore, WhereTests.Of(Where), false);
        var matches = store.Core.Find(Tx, new Search(Wildcards.Of(pattern), tests));
        foreach (var entry in ListedElement.Entries(new(store, Que.Root), matches))
        {
            found = true;
            WriteObject(entry);
        }

        if (!found)
        {
            PromptHints.ForPattern(MyInvocation, store.Core, pattern, tests);
        }
    }
}
