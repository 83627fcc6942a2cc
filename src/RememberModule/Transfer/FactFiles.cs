using System.Text;
using System.Text.Json;
using Remember.Core.Brains;
using Remember.Core.Files;
using Remember.Core.Options;
using Remember.Core.Transfer;
using RememberModule.Brains;

namespace RememberModule.Transfer;

/// <summary>Writes a tree to a file, and reads one from a file, in the format that its extension names.</summary>
internal static class FactFiles
{
    /// <summary>The file is replaced in one step, and apart from any transaction: an export is not undone.</summary>
    /// <param name="path">The file.</param>
    /// <param name="fact">What it is to hold.</param>
    /// <param name="source">The store that it came from, whose own files must not be overwritten.</param>
    public static void Write(string path, Fact fact, Store source)
    {
        using var scope = Caller.EnterApart();
        if (source.Mounts.All.Any(mount => mount.Brain.LockName == PrivateFiles.RealPath(path)))
        {
            throw Errors.InvalidFile(path, "it is one of the store's own files. Export to another.");
        }

        var options = new BrainOptions { [BrainOptions.Path] = path };
        bool? matchesCase = fact.Summary.Has(Traits.CaseSensitiveMap) ? true : null;
        switch (FormatOf(path))
        {
            case "Sqlite":
                // A database that is there already has its case rule for good.
                options[BrainOptions.CaseSensitive] = File.Exists(path) ? null : matchesCase;
                Use(BuiltInBrains.Sqlite(options), store => store.Remember(Tx, Que.Root, fact, force: true));
                break;
            case "Yaml":
                options[BrainOptions.CaseSensitive] = matchesCase;
                options["AutoSave"] = false;
                Use(BuiltInBrains.Yaml(options), store =>
                {
                    store.Remember(Tx, Que.Root, WithoutDeadlines(fact), force: true);
                    ((ISaveable)store.Brain).Save(Tx, null);
                });
                break;
            case ".json":
                WriteJson(path, WithoutDeadlines(fact), source.Brain);
                break;
            default:
                throw Errors.InvalidFile(path, "its extension names no format to export to. Use .db, .yaml or .json.");
        }
    }

    public static Fact Read(string path, bool caseSensitive)
    {
        if (new FileInfo(PrivateFiles.RealPath(path)) is not { Exists: true, Length: > 0 })
        {
            throw Errors.InvalidFile(path, File.Exists(path) ? "it is empty." : "there is no such file.");
        }

        var options = new BrainOptions { [BrainOptions.Path] = path, [BrainOptions.ReadOnly] = true };
        switch (FormatOf(path))
        {
            case "Sqlite":
                return ReadWhole(BuiltInBrains.Sqlite(options));
            case "Yaml":
                options[BrainOptions.CaseSensitive] = caseSensitive;
                return ReadWhole(BuiltInBrains.Yaml(options));
            case ".json":
                return ReadText(path, JsonFile.Read);
            case ".psd1":
                return ReadText(path, DataFile.Read);
            default:
                throw Errors.InvalidFile(path, "its extension names no format to import. Use .db, .yaml, .json or .psd1.");
        }
    }

    /// <summary>The name of the brain that keeps such files, or else the extension.</summary>
    private static string FormatOf(string path) => BuiltInBrains.ForFile(path) ?? Path.GetExtension(path).ToLowerInvariant();

    private static Fact ReadWhole(Brain brain)
    {
        Fact? fact = null;
        Use(brain, store => fact = store.Recall(Tx, Que.Root));
        return fact!;
    }

    private static void Use(Brain brain, Action<Store> use)
    {
        try
        {
            use(new Store(brain));
        }
        finally
        {
            brain.Release();
        }
    }

    private static Fact WithoutDeadlines(Fact fact)
    {
        if (fact.Summary.NextDeadline != Fact.Never)
        {
            Caller.Warn("Some facts have deadlines, which this format cannot keep: imported again, they would never expire. "
                + "A .db file keeps them.");
        }

        return Expiry.WithoutDeadlines(fact);
    }

    private static void WriteJson(string path, Fact fact, Brain source)
    {
        try
        {
            var content = JsonFile.Write(fact);
            using var replacement = new Replacement(Tx, PrivateFiles.RealPath(path), source.Timeout);
            replacement.Write(content.Span);
            replacement.Swap();
        }
        catch (ArgumentException error)
        {
            throw Errors.InvalidFile(
                path, $"JSON cannot hold some of the text ({error.Message.TrimEnd('.')}). Export to a .db file.", error);
        }
    }

    private static Fact ReadText(string path, Func<string, Fact> parse)
    {
        try
        {
            // A byte-order mark overrides the encoding; without one, anything but UTF-8 is refused rather than guessed at.
            var strictUtf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);
            return parse(File.ReadAllText(path, strictUtf8));
        }
        catch (DecoderFallbackException error)
        {
            throw Errors.InvalidFile(path, "it is not UTF-8, and has no byte-order mark. Save it as UTF-8.", error);
        }
        catch (JsonException error) when (error.LineNumber is { } line)
        {
            throw Errors.InvalidFile(path, $"line {line + 1} is not JSON. {error.Message.Split(" LineNumber:")[0]}", error);
        }
        catch (Exception error)
            when (error is JsonException or FormatException or InvalidOperationException || FileFaults.IsFileFault(error))
        {
            throw Errors.InvalidFile(path, error.Message, error);
        }
    }
}
