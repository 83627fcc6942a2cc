using Remember.Core.Files;
using Remember.Core.Transfer;
using Remember.Core.Undo;

namespace RememberModule.Transfer;

/// <summary>Writes a tree to a file, in the format that its extension names. The file is whole, or as it was before.</summary>
/// <param name="source">The store that the tree comes from, whose own files must not be overwritten.</param>
/// <param name="que">Where the tree is in that store.</param>
/// <param name="force">Whether to drop what the format cannot keep.</param>
internal sealed class ExportFile(string path, Store source, Que que, bool force)
{
    private static readonly string[] SqliteSideFiles = ["-wal", "-shm", "-journal"];

    private bool? CaseSensitive => source.Mounts.Reached(que).Any(mount => mount.Brain.CaseSensitive) ? true : null;

    /// <summary>This is apart from any transaction: an export is not undone.</summary>
    public void Write(IEnumerable<Visit> walk)
    {
        using var scope = AmbientTransaction.EnterIndependent();
        if (IsFileOf(source))
        {
            throw Errors.InvalidFile(path, "it is one of the store's own files. Export to another file.");
        }

        switch (FileFormats.Of(path))
        {
            case "Sqlite":
                WriteDatabase(WithoutTags(walk));
                break;
            case "Yaml":
                WriteYaml(TreeBuilder.Build(WithoutExpiry(walk))!);
                break;
            case ".json":
                WriteJson(WithoutExpiry(WithoutTags(walk)));
                break;
            case ".csv":
                throw Errors.InvalidFile(
                    path,
                    "Export-Memory does not write CSV. Pipe Get-MemoryItem to `ForEach-Object Value | Export-Csv`.");
            default:
                throw Errors.InvalidFile(path, "its extension is not a known export format. Use .db, .yaml or .json.");
        }
    }

    private static Brain Database(string file, bool? caseSensitive = null) =>
        BuiltInBrains.Sqlite(new() { [BrainOptions.Path] = file, [BrainOptions.CaseSensitive] = caseSensitive });

    private static void Fill(Store store, IEnumerable<Visit> walk) =>
        store.WithoutHistory(Tx, () => store.Import(Tx, Que.Root, walk, merge: false, force: true));

    /// <summary>A file that others have open cannot be replaced safely, so it is changed as any store is.</summary>
    private void FillOpenFile(Store store, IEnumerable<Visit> walk)
    {
        Fill(store, walk);
        try
        {
            ((LeafBrain)store.Brain).Settle(Tx.Caller);
        }
        catch (MemoryException error)
        {
            throw Errors.Partly(error, $"The export is in {path} and its -wal file together, so do not copy the one alone.");
        }
    }

    private static void DeleteSideFiles(string database) => Array.ForEach(SqliteSideFiles, side => File.Delete(database + side));

    private bool IsFileOf(Store store) => store.Mounts.All.Any(mount =>
        mount.Brain is LayeredBrain layered ? layered.Layers.Any(IsFileOf) : IsSameFile(mount.Brain.Location));

    /// <summary>A store's file that has not been made yet can be told only by its path.</summary>
    private bool IsSameFile(string? own) => own is not null && Path.IsPathFullyQualified(own)
        && (FileIdentity.Same(own, path) || KeyRule.Comparer(caseSensitive: OperatingSystem.IsLinux())
            .Equals(PrivateFiles.RealPath(own), PrivateFiles.RealPath(path)));

    private Replacement Replace() => new(Tx.Caller, PrivateFiles.RealPath(path), source.Brain.Timeout);

    private void WriteDatabase(IEnumerable<Visit> walk)
    {
        string target = PrivateFiles.RealPath(path);
        using var replacement = Replace();
        bool? caseSensitive = CaseSensitive;
        if (PrivateFiles.Length(target) > 0)
        {
            // Only a store is overwritten, and it has its case rule for good. Closing it removes a log that nobody else uses.
            FileFormats.Use(Database(target), old =>
            {
                old.Brain.Verify(Tx.Caller);
                caseSensitive = old.Brain.CaseSensitive;
            });
            if (File.Exists($"{target}-wal"))
            {
                FileFormats.Use(Database(target), old => FillOpenFile(old, walk));
                return;
            }
        }

        // It is made under another name, so that a kill or a full disk leaves the old file.
        string temporary = replacement.TemporaryPath;
        try
        {
            DeleteSideFiles(temporary);
            replacement.Write([]);
            FileFormats.Use(Database(temporary, caseSensitive), store =>
            {
                Fill(store, walk);
                ((LeafBrain)store.Brain).Settle(Tx.Caller);
            });

            // A log that an earlier file of this name left would be replayed onto the new one.
            DeleteSideFiles(target);
            replacement.Swap();
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnWrite(path, error);
        }
        catch (MemoryException error) when (error.Message.Contains(temporary, StringComparison.Ordinal))
        {
            throw error.Saying(error.Message.Replace(temporary, path, StringComparison.Ordinal));
        }
        finally
        {
            DeleteSideFiles(temporary);
        }
    }

    private void WriteYaml(Fact fact)
    {
        var options = new BrainOptions { [BrainOptions.Path] = path, [BrainOptions.CaseSensitive] = CaseSensitive };
        options["AutoSave"] = false;
        FileFormats.Use(BuiltInBrains.Yaml(options), store =>
        {
            store.Remember(Tx, Que.Root, fact, force: true);
            ((ISaveable)store.Brain).Save(Tx, null);
        });
    }

    private void WriteJson(IEnumerable<Visit> walk)
    {
        try
        {
            using var replacement = Replace();
            replacement.Write(file => JsonExport.Write(file, walk));
            replacement.Swap();
        }
        catch (ArgumentException error)
        {
            throw Errors.InvalidFile(
                path, $"JSON cannot hold some of the text ({error.Message.TrimEnd('.')}). Export to a .db file.", error);
        }
    }

    private IEnumerable<Visit> WithoutTags(IEnumerable<Visit> walk) => force ? walk : walk.Select(visit =>
    {
        ForeignTags.RefuseLoss(visit.Fact, path);
        return visit;
    });

    private IEnumerable<Visit> WithoutExpiry(IEnumerable<Visit> walk) => walk.Select(visit =>
        visit.Fact.HasExpiring && !force
            ? throw new MemoryException(
                ErrorId.InvalidDeadline,
                $"Some values expire, and in {path} they never would. Nothing was written. Export to a .db file, which keeps the "
                + "times, or add -Force to drop them.")
            : visit with { Fact = Expiry.WithoutDeadlines(visit.Fact) });
}
