namespace RememberModule.Blocks;

/// <summary>Why a user's block is refused.</summary>
internal static class BlockErrors
{
    public static MemoryException LeftEarly(string keyword) => new(
        ErrorId.BlockLeftEarly,
        $"The block was left by '{keyword}', so it has failed, and nothing was stored. To end it early, use 'return'.");

    public static MemoryException FromOtherRunspace() => Invalid(
        "The block was made in another runspace, as when it is passed to a thread job, so it cannot run here. "
        + "Write it inside the job, or copy its text with [scriptblock]::Create($block).");

    public static MemoryException HasParts() =>
        Invalid("The block of an update cannot have separate begin, process and end parts.");

    public static MemoryException ChangesNothing(Que que) => Invalid(
        $"The block does not change $_, so nothing was stored at {que}. Assign to $_, as in {{ $_ += 1 }}, or store the "
        + "block's output with -To { $_ + 1 }. Inside a switch or a catch, $_ is a different variable.");

    public static MemoryException GivesNothing(Que que) => Invalid(
        $"The block of -To changed $_ and gave no output, so nothing was stored at {que}. To store $_, leave out -To.");

    public static MemoryException RowOrList(Que que) => new(
        ErrorId.InvalidValue,
        $"The block of -To gave one list, which could be the new value of {que} or its only element. Nothing was changed. "
        + "Leave out -To, and assign the new list to $_.");

    public static MemoryException LacksProperty(Que chosen, Que path) => new(
        ErrorId.NotAnEntry,
        $"Nothing was removed. The -When block chose {chosen}, which has no {string.Join('.', path)}, so it tested $null. "
        + (path[0].ToUpperInvariant() is "KEY" or "VALUE"
            ? "$_ is the value itself: write $_ for the value, and param($key) for the key."
            : $"Check the spelling, or start the block with $null -ne $_.{string.Join('.', path)} -and.")
        + " To remove it all the same, add -Force.");

    public static MemoryException FalseAsText(Que chosen, Que path) => Invalid(
        $"Nothing was removed. The -When block chose {chosen}, whose {string.Join('.', path)} is text that says false, but "
        + $"PowerShell takes all text for true. Compare it, as in $_.{string.Join('.', path)} -eq 'True'.");

    private static MemoryException Invalid(string message) => new(ErrorId.InvalidBlock, message);
}
