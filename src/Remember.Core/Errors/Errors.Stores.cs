using System.Text.RegularExpressions;

namespace Remember.Core;

// Failures of opening and using a store.
internal static partial class Errors
{
    public static MemoryException InvalidOption(string message) => new(ErrorId.InvalidOption, message);

    public static MemoryException InvalidMount(string message) => new(ErrorId.InvalidMount, message);

    public static MemoryException NoRootBrain() => new(
        ErrorId.NoRootBrain,
        "A Hybrid store needs a brain at the root, such as @{ Que = @(); Brain = 'Memory' }. "
        + "You can replace it with Mount-MemoryBrain, but you cannot leave it out or dismount it.");

    public static MemoryException InvalidBrainName(string given, IEnumerable<string> known) => new(
        ErrorId.InvalidBrainName,
        $"'{given}' cannot be the name of a brain. Give one of {string.Join(", ", known)}. "
        + "For a brain of your own, give its type, the type's full name, or an instance.");

    public static MemoryException BrainNotFound(string name, IEnumerable<string> known) => new(
        ErrorId.BrainNotFound,
        $"There is no brain named {name}. The built-in ones are {string.Join(", ", known)}. "
        + $"For a brain of your own, load its type first, or pass the type as ([{name}]).");

    public static MemoryException BrainNotInstalled(string name, Exception cause) => new(
        ErrorId.BrainNotFound,
        $"The files of the {name} brain are missing or damaged. Install RememberModule again. {cause.Message}",
        cause);

    public static MemoryException BrainCannot(ErrorId id, string brain, string signature) => new(
        id,
        $"{brain} is not a brain: it has no public method {signature}. Add that method. It gets the que as a string array.");

    public static MemoryException BrainFailed(string brain, string doing, Exception cause) =>
        new(ErrorId.BrainFailed, $"The brain {brain} failed in {doing}: {cause.Message}", cause);

    public static MemoryException NotSupported(string brain, string what, string wayOut) =>
        new(ErrorId.NotSupportedByBrain, $"The {brain} brain cannot {what}. {wayOut}");

    public static MemoryException ReadOnlyBrain(Que que, string brain) => new(
        ErrorId.ReadOnlyBrain,
        $"Cannot change {que}: {brain} is read-only. To write, open it without the option ReadOnly.");

    public static MemoryException StoreBusy(string brain, TimeSpan timeout, string? writer = null) => new(
        ErrorId.StoreBusy,
        $"Another writer has held {brain} for over {Seconds(timeout)}. "
        + (writer is null ? "" : $"It is {writer}. ")
        + "Keep updates and transactions short, or raise the option Timeout.");

    public static MemoryException StoreHeldByCaller(string brain) => new(
        ErrorId.StoreBusy,
        $"This transaction or update has already locked {brain} through another store or mount, "
        + "so it would wait for itself. Open the file only once.");

    public static MemoryException StoreHeldByInterrupted(string brain) => new(
        ErrorId.StoreBusy,
        $"This code, such as an event's action, has interrupted a transaction or update that has locked {brain}, "
        + "and cannot wait for it to end. Nothing was changed. Try again later, or write to another store.");

    /// <summary>The same failure when some brains have committed.</summary>
    public static MemoryException AfterCommit(MemoryException error, string stored) =>
        Partly(error, $"The changes to {stored} were already stored, and are kept.");

    /// <summary>The same failure after a part of the work is done, so that it must not say that nothing was changed.</summary>
    public static MemoryException Partly(MemoryException error, string done) =>
        new(error.Id, $"{NothingChanged().Replace(error.Message, "")} {done}", error);

    public static MemoryException StoreClosed() => new(
        ErrorId.StoreClosed,
        "The store has been closed. "
        + "Open it again with New-MemoryStore, or go back to the default with Use-MemoryStore -Default.");

    public static MemoryException StoreCorrupt(string location, string detail, Exception? cause = null) => new(
        ErrorId.StoreCorrupt,
        $"{location} is not a store, or is damaged: {detail}. It was left as it is. "
        + "Check the path, restore a backup, or move it away to start with an empty store.",
        cause);

    public static MemoryException StoreTooNew(string location, long found, long known) => new(
        ErrorId.StoreTooNew,
        $"{location} has format version {found}, and this RememberModule reads up to version {known}. "
        + "It was left as it is. Update the module.");

    public static MemoryException StoreUnavailable(string location, string detail, Exception? cause = null) =>
        new(ErrorId.StoreUnavailable, $"Cannot open {location}: {detail}", cause);

    public static MemoryException StoreNotWritable(string location, string detail, Exception? cause = null) => new(
        ErrorId.StoreNotWritable,
        $"Cannot write to {location}: {detail.TrimEnd('.')}. Nothing was changed."
        + (cause is IOException ? "" : " You need write permission on the file and on its folder."),
        cause);

    public static MemoryException FileInUse(string path, TimeSpan timeout, Exception cause) => new(
        ErrorId.StoreBusy,
        $"Cannot write to {path}: a program has kept it open for over {Seconds(timeout)}. Nothing was changed. "
        + "Close the file in that program, or raise the option Timeout.",
        cause);

    public static MemoryException DiskFull(string location, Exception? cause = null) => new(
        ErrorId.DiskFull,
        $"Cannot write to {location}: the disk is full. Nothing was changed. Free some space and try again.",
        cause);

    public static MemoryException TransactionFailed(Exception cause) => new(
        ErrorId.TransactionFailed,
        $"None of the block's changes were stored, because a store call in it failed: {cause.Message}",
        cause);

    [GeneratedRegex(@" Nothing was changed[^.]*\.|, and changed nothing")]
    private static partial Regex NothingChanged();
}
