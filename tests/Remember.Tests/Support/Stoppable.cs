namespace Remember.Tests;

/// <summary>A caller whose Ctrl+C the test presses, and who keeps the warnings.</summary>
internal sealed class Stoppable(CancellationToken stopping) : ICaller
{
    public CancellationToken Stopping => stopping;

    public List<string> Warnings { get; } = [];

    public void Warn(string message) => Warnings.Add(message);
}
