namespace RememberModule.Hints;

/// <summary>
/// Tells someone at the prompt what they probably meant, where the typed que finds nothing and a similar one finds something.
/// A script gets no hint, since a missing que is an ordinary answer there.
/// </summary>
internal static class PromptHints
{
    private const string Separators = @"/\,.";

    public static void ForQue(InvocationInfo command, Store store, Que que)
    {
        // Most calls end here, and so a short script does not pay for compiling the rest.
        if (IsTyped(command) && string.Concat(que).AsSpan().ContainsAny(Separators + "*?["))
        {
            HintAtQue(command, store, que);
        }
    }

    /// <summary>For a search that has found nothing.</summary>
    public static void ForPattern(InvocationInfo command, Store store, Que pattern, ChildTest[] tests)
    {
        if (!IsTyped(command))
        {
            return;
        }

        if (Splits(pattern).FirstOrDefault(keys => Finds(store, keys, tests)) is { } meant)
        {
            Tx.Caller.Warn($"Nothing matches {pattern}, but {meant} has a match. Separate keys with commas, outside any quotes.");
        }
        else if (tests.Length > 0 && pattern.Last != "**" && Finds(store, pattern.Append("*"), tests))
        {
            Tx.Caller.Warn($"-Where tests what is at {pattern} itself. To test the records in it, use {pattern.Append("*")}.");
        }
    }

    public static bool IsTyped(InvocationInfo command) =>
        command.CommandOrigin == CommandOrigin.Runspace && !command.ExpectingInput && string.IsNullOrEmpty(command.ScriptName);

    private static void HintAtQue(InvocationInfo command, Store store, Que que)
    {
        var spellings = Splits(que).ToList();
        var patterns = spellings.Prepend(que).Where(keys => keys.Any(WildcardPattern.ContainsWildcardCharacters)).ToList();
        if (spellings.Count + patterns.Count == 0 || store.Contains(Tx, que))
        {
            return;
        }

        if (spellings.Find(keys => Quietly(() => store.Contains(Tx, keys))) is { } meant)
        {
            Tx.Caller.Warn($"Nothing is at {que}, but something is at {meant}. Separate keys with commas, outside any quotes.");
        }
        else if (patterns.Find(keys => Finds(store, keys, [])) is { } pattern)
        {
            Tx.Caller.Warn($"Nothing is at {que}: {command.MyCommand.Name} takes no wildcards. Use Find-Memory {pattern}.");
        }
    }

    private static IEnumerable<Que> Splits(Que que) =>
        from separator in Separators
        where que.Any(key => key.Contains(separator, StringComparison.Ordinal))
        let keys = que.SelectMany(key => key.Split(separator, StringSplitOptions.RemoveEmptyEntries)).ToArray()
        where keys.Length is > 0 and <= Limits.Depth
        select new Que(keys);

    private static bool Finds(Store store, Que pattern, ChildTest[] tests) =>
        Quietly(() => store.Find(Tx, new Search(Wildcards.Of(pattern), tests)).Any());

    /// <summary>A guess may be no valid pattern, or meet a broken mount. The command must not fail for that.</summary>
    private static bool Quietly(Func<bool> guess)
    {
        try
        {
            return guess();
        }
        catch (Exception error) when (error is MemoryException or (RuntimeException and not PipelineStoppedException))
        {
            return false;
        }
    }
}
