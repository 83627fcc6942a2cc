using System.Management.Automation.Runspaces;
using System.Reflection;

namespace RememberModule.Hosting;

/// <summary>
/// Tells whether this thread is running the action of an event, which PowerShell does between any two statements of a
/// script. It holds a private lock meanwhile, and has no public way to tell.
/// </summary>
internal static class EventActions
{
    private static readonly PrivateMembers Private = new("keep an event's action apart from the block that it interrupts");
    private static readonly FieldInfo? Lock = Private.Field(Private.Type("PSLocalEventManager"), "_actionProcessingLock");

    public static void Require() => Private.Require();

    public static bool IsRunning => Runspace.DefaultRunspace?.Events is { } events && events.GetType() == Lock?.DeclaringType
        && Monitor.IsEntered(Lock.GetValue(events)!);
}
