using System.Collections.Concurrent;
using System.Management.Automation.Runspaces;

namespace RememberModule.Hosting;

/// <summary>A value for each runspace, dropped when that runspace closes.</summary>
internal sealed class PerRunspace<T>(Action<T>? dropped = null)
    where T : class
{
    private readonly ConcurrentDictionary<Runspace, T> _values = new();

    public ICollection<T> Values => _values.Values;

    /// <summary>Only a runspace's own thread adds its value, so two never race to.</summary>
    public T GetOrAdd(Runspace runspace, Func<T> create) => _values.TryGetValue(runspace, out var value) ? value : Set(runspace, create());

    public T Set(Runspace runspace, T value)
    {
        Drop(runspace);
        runspace.StateChanged += OnStateChanged;
        return _values[runspace] = value;
    }

    private void OnStateChanged(object? sender, RunspaceStateEventArgs change)
    {
        if (change.RunspaceStateInfo.State is RunspaceState.Closed or RunspaceState.Broken)
        {
            Drop((Runspace)sender!);
        }
    }

    private void Drop(Runspace runspace)
    {
        if (_values.TryRemove(runspace, out var value))
        {
            runspace.StateChanged -= OnStateChanged;
            dropped?.Invoke(value);
        }
    }
}
