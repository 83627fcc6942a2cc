using System.Management.Automation.Runspaces;

namespace RememberModule.Hosting;

/// <summary>Runspaces as the owners of state.</summary>
internal sealed class Runspaces : IOwners
{
    public object Current => Runspace.DefaultRunspace
        ?? throw Errors.NotSupported("Runspace", "be used from a thread that has no runspace", "Use a Memory brain there.");

    public void WhenGone(object owner, Action gone) => ((Runspace)owner).StateChanged += (_, change) =>
    {
        if (change.RunspaceStateInfo.State is RunspaceState.Closed or RunspaceState.Broken)
        {
            gone();
        }
    };
}
