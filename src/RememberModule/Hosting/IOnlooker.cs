namespace RememberModule.Hosting;

/// <summary>Is told what commands do, so that it can warn of a likely slip. All works without it.</summary>
internal interface IOnlooker
{
    static IOnlooker? Current { get; set; }

    /// <summary>PowerShell has refused the arguments, so the command will not run.</summary>
    void Refused(PSCmdlet command);

    void Started(PSCmdlet command);

    /// <summary>The command will do nothing unless something is at the que.</summary>
    void Expects(PSCmdlet command, Store store, Que que);

    void FoundNothing(PSCmdlet command, Store store, Que pattern, ChildTest[] tests);

    void Sets(PSCmdlet command, MemoryStore store, Que que, Fact fact);

    void Added(PSCmdlet command, Que que, IReadOnlyList<Fact> facts);

    /// <summary>The block of an update has failed where nothing was stored.</summary>
    void FailedOnNothing(RuntimeException error, Que que);
}
