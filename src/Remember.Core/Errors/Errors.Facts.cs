namespace Remember.Core;

/// <summary>Every error that the product raises. Each message gives the cause and then the way out.</summary>
internal static partial class Errors
{
    public static MemoryException InvalidQue(string cause) => new(ErrorId.InvalidQue, cause);

    public static MemoryException InvalidDuration(string what, object? given) => new(
        ErrorId.InvalidDuration,
        $"{what} cannot be '{given}'. Give a number of seconds, a TimeSpan, or text such as 90s, 5m, 2h or '7d', that is "
        + "not negative. Text with colons needs all three parts: 0:05:00 is five minutes, and 5:00:00 is five hours.");

    public static MemoryException DaysOrSeconds(string what, string number) => new(
        ErrorId.InvalidDuration,
        $"{what} got the decimal number {number}, which could mean days or seconds: to PowerShell, {number}d is that number. "
        + $"Write '{number}d' in quotes for days, or cast the value to [double] for seconds.");

    public static MemoryException NotAMap(Que que, Que parent, FactKind found) => new(
        ErrorId.NotAMap,
        $"Cannot write at {que}: {parent} is "
        + (found == FactKind.List ? $"a list with no index {Quoting.Key(que[parent.Count])}" : "a scalar, not a map")
        + $". Remove {parent} first, or use -Force to replace it with a map.");

    public static MemoryException MountNeedsMap(Que que, Que mount) => new(
        ErrorId.NotAMap,
        $"{que} must be a map, because a brain is mounted beneath it, at {mount}. Store a map there, or dismount that brain.");

    public static MemoryException NotAList(Que que, FactKind found, bool canForce) => new(
        ErrorId.NotAList,
        $"{que} holds a {(found == FactKind.Map ? "map" : "scalar")}, not a list. "
        + (canForce ? "Use -Force to replace it with a new list." : "Give the que of a list."));

    public static MemoryException ListChanged(Que list) => new(
        ErrorId.ListChanged,
        $"The list at {list} changed after it was listed, so an index may now mean another element. List it again, or change "
        + "the whole list with Update-Memory. To remove elements, pipe them straight to Remove-Memory, or use its -When.");

    public static MemoryException NothingPiped(Que que) => new(
        ErrorId.InvalidValue,
        $"Nothing was piped, so {que} would be emptied. Nothing was changed. Check the commands before Set-Memory. "
        + "If it is right to store an empty result, add -Force.");

    public static MemoryException OwnQue(Que que, string owner) => new(
        ErrorId.OwnQue,
        $"Nothing can be stored at or beneath {que} while its {owner} runs, because the end of the {owner} would replace it. "
        + (owner == "update" ? "Make the change to $_ instead." : $"Keep that data at another que, or rename the {owner}."));

    public static MemoryException TwoValues() => new(
        ErrorId.InvalidValue,
        "The value was given twice: as an argument and through the pipeline. Give only one, and put commas between keys, "
        + "as in job,42. To change piped entries, use Update-Memory.");

    public static MemoryException UnreadableValue(Que que, Exception cause) => new(
        ErrorId.InvalidValue,
        $"The value for {que} cannot be read: {cause.Message.TrimEnd('.')}. Choose the parts that you need with Select-Object.",
        cause);

    public static MemoryException RequiredValueMissing(Que que) => new(
        ErrorId.ItemNotFound,
        $"A value is required at {que}, but nothing is there. Check the que and the store, or store one with Set-Memory.");

    public static MemoryException RootProtected() => new(
        ErrorId.RootProtected,
        "This would replace or remove the root, which is everything in the store. "
        + "Give a que, or use -Force if that is what you mean.");

    public static MemoryException CyclicFact(Que where, Que target) => new(
        ErrorId.CyclicFact,
        $"The value contains itself: {where} refers back to {target}. Remove that reference, or store a key in its place.");

    public static MemoryException DuplicateKey(Que map, string key) => new(
        ErrorId.DuplicateKey,
        $"The map at {map} would have the key {Quoting.Key(key)} twice. Keys are compared as text, and case is ignored "
        + "unless the brain has the option CaseSensitive. Rename one of them.");

    public static MemoryException SecretRefused(Que que, string type) => new(
        ErrorId.SecretRefused,
        $"{que} is a {type}, which is never stored unencrypted. Store a PSCredential or SecureString with -Protect, "
        + "or keep it with Set-Secret from the module Microsoft.PowerShell.SecretManagement.");

    public static MemoryException ProtectedFact(Que que) => new(
        ErrorId.ProtectedFact,
        $"{que} is protected, so it can only be used as a whole. Read it with Get-Memory, and change it with Update-Memory.");

    public static MemoryException DeadlineOnElement(Que que) => new(
        ErrorId.InvalidDeadline,
        $"{que} cannot expire, because it is an element of a list and the indexes of the others would change. "
        + "Let the whole list expire, or keep the items in a map.");

    public static MemoryException HiveNameTaken(string property) => new(
        ErrorId.PropertyExists,
        $"The object already has a property {property}, which would be lost. Use Get-MemoryHive with the object's id.");

    public static MemoryException TwoDeadlines(string other) =>
        new(ErrorId.InvalidDeadline, $"A value can expire at only one time. Give -ExpiresIn or -{other}, not both.");

    public static MemoryException LimitExceeded(string message) => new(ErrorId.LimitExceeded, message);
}
