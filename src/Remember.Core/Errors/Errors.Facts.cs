using Remember.Core.Facts;

namespace Remember.Core;

/// <summary>Every error that the product raises. Each message gives the cause and then the way out.</summary>
internal static partial class Errors
{
    public static MemoryException InvalidQue(string cause) => new(ErrorId.InvalidQue, ErrorKind.InvalidArgument, cause);

    public static MemoryException InvalidDuration(string what, object? given) => new(
        ErrorId.InvalidDuration,
        ErrorKind.InvalidArgument,
        $"{what} cannot be '{given}'. Give a number of seconds, a TimeSpan, or text such as 90s, 5m, 2h, 7d or 0:05:00, "
        + "that is not negative.");

    public static MemoryException NotAMap(Que que, Que parent, FactKind found) => new(
        ErrorId.NotAMap,
        ErrorKind.InvalidOperation,
        $"Cannot write at {que}: {parent} is "
        + (found == FactKind.List ? $"a list with no index {Quoting.Key(que[parent.Count])}" : "a scalar, not a map")
        + $". Use -Force to replace {parent} with a map.");

    public static MemoryException MountNeedsMap(Que que, Que mount) => new(
        ErrorId.NotAMap,
        ErrorKind.InvalidOperation,
        $"{que} must be a map, because a brain is mounted beneath it at {mount}. Write a map, or dismount that brain.");

    public static MemoryException NotAList(Que que, FactKind found, bool canForce) => new(
        ErrorId.NotAList,
        ErrorKind.InvalidOperation,
        $"{que} holds a {(found == FactKind.Map ? "map" : "scalar")}, not a list. "
        + (canForce ? "Use -Force to replace it with a new list." : "Give the que of a list."));

    public static MemoryException ListChanged(Que list) => new(
        ErrorId.ListChanged,
        ErrorKind.InvalidOperation,
        $"The list at {list} changed after its elements were chosen, so their indexes may mean others now. Nothing was removed. "
        + "Choose them with Remove-Memory -When, in a block that leaves the list alone.");

    public static MemoryException TwoValues() => new(
        ErrorId.InvalidValue,
        ErrorKind.InvalidArgument,
        "The value was given as an argument, and the pipeline would bring it too. Give one or the other; "
        + "to change piped entries, use Update-Memory.");

    public static MemoryException UnreadableValue(Que que, Exception cause) => new(
        ErrorId.InvalidValue,
        ErrorKind.InvalidArgument,
        $"The value for {que} cannot be read: {cause.Message.TrimEnd('.')}. Choose the parts that you need with Select-Object.",
        cause);

    public static MemoryException RootProtected() => new(
        ErrorId.RootProtected,
        ErrorKind.InvalidOperation,
        "This would replace or remove the root, which is everything in the store. "
        + "Give a que, or use -Force if that is what you mean.");

    public static MemoryException CyclicFact(Que where, Que target) => new(
        ErrorId.CyclicFact,
        ErrorKind.InvalidData,
        $"The value contains itself: {where} refers back to {target}. Remove that reference, or store a key in its place.");

    public static MemoryException DuplicateKey(Que map, string key) => new(
        ErrorId.DuplicateKey,
        ErrorKind.InvalidData,
        $"The map at {map} has two keys that both come to {Quoting.Key(key)}. Keys are text, and their case is ignored "
        + "unless the brain has the option CaseSensitive. Rename one of them.");

    public static MemoryException SecretRefused(Que que, string type) => new(
        ErrorId.SecretRefused,
        ErrorKind.SecurityError,
        $"{que} is a {type}, which is not stored in clear. Store a PSCredential or SecureString with -Protect, "
        + "or keep it with Set-Secret from the module Microsoft.PowerShell.SecretManagement.");

    public static MemoryException ProtectedFact(Que que) => new(
        ErrorId.ProtectedFact,
        ErrorKind.SecurityError,
        $"{que} is protected, so it can only be used as a whole. Read it with Get-Memory, and change it with Update-Memory.");

    public static MemoryException DeadlineOnElement(Que que) => new(
        ErrorId.InvalidDeadline,
        ErrorKind.InvalidArgument,
        $"{que} is an element of a list, and its going would shift the indexes of the others. "
        + "Give the deadline to the whole list, or keep the items in a map.");

    public static MemoryException HiveNameTaken(string property) => new(
        ErrorId.PropertyExists,
        ErrorKind.ResourceExists,
        $"The object already has a property {property}, which would be lost. Use Get-MemoryHive with its id instead.");

    public static MemoryException TwoDeadlines() => new(
        ErrorId.InvalidDeadline,
        ErrorKind.InvalidArgument,
        "A fact has one deadline. Give -ExpiresIn or -ExpiresAt, not both.");

    public static MemoryException LimitExceeded(string message) => new(ErrorId.LimitExceeded, ErrorKind.LimitsExceeded, message);
}
