namespace Remember.Core.Stores;

/// <summary>
/// Stands for whoever makes a transaction's call at the moment. In a block that is one command after another, while a
/// session keeps the caller that it was begun with.
/// </summary>
internal sealed class ForwardingCaller(Transaction tx, ICaller first) : ICaller
{
    /// <summary>For a brain that is made of other stores, which must take part in the same transaction.</summary>
    public Transaction Transaction => tx;

    public ICaller Target { get; set; } = first;

    /// <summary>Set during a commit. A warning can stop the script, so it waits until every brain has committed.</summary>
    public Action<Action>? PutOff { get; set; }

    public CancellationToken Stopping => Target.Stopping;

    public ScriptLine? Script => Target.Script;

    public void Warn(string message)
    {
        if (PutOff is null)
        {
            Target.Warn(message);
        }
        else
        {
            PutOff(() => Target.Warn(message));
        }
    }

    public void ShowProgress(Func<string> status) => Target.ShowProgress(status);

    public void EndProgress() => Target.EndProgress();

    public void Explain(string message) => Target.Explain(message);
}
