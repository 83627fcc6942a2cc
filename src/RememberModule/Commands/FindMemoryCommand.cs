using System.Collections;
using RememberModule.Blocks;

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
        if (Ques.FromArgument(Pattern, MyInvocation.MyCommand.Name) is not { } pattern)
        {
            return;
        }

        var (store, tests, found) = (ChosenStore, WhereTests.Of(Where), false);
        var start = new Location(store, new([.. pattern.TakeWhile(key => !WildcardPattern.ContainsWildcardCharacters(key))]));
        foreach (var entry in ListMark.Entries(start, store.Core.Find(Tx, new Search(Wildcards.Of(pattern), tests))))
        {
            found = true;
            WriteObject(entry);
        }

        if (!found)
        {
            IOnlooker.Current?.FoundNothing(this, store.Core, pattern, tests);
        }
    }
}
