using System.Text;
using System.Text.Json;
using Remember.Core.Brains;
using Remember.Core.Files;
using Remember.Core.Options;
using Remember.Core.Transfer;
using RememberModule.Brains;

namespace RememberModule.Transfer;

/// <summary>Reads a tree from a file, in the format that its extension names.</summary>
/// <param name="path">The file.</param>
/// <param name="caseSensitive">The case rule of the brain that the tree is going to.</param>
internal sealed class ImportFile(string path, bool caseSensitive)
{
    private const long LargestJson = 1_000_000_000;
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    /// <summary>The file is read as the walk goes on, so a fault in it may show only at the end.</summary>
    public void Read(Action<IEnumerable<Visit>> use)
    {
        if (new FileInfo(PrivateFiles.RealPath(path)) is not { Exists: true, Length: > 0 })
        {
            throw Errors.InvalidFile(path, File.Exists(path) ? "it is empty." : "there is no such file.");
        }

        var options = new BrainOptions { [BrainOptions.Path] = path, [BrainOptions.ReadOnly] = true };
        switch (FileFormats.Of(path))
        {
            case "Sqlite":
                ReadStore(BuiltInBrains.Sqlite(options), use);
                break;
            case "Yaml":
                options[BrainOptions.CaseSensitive] = caseSensitive;
                ReadStore(BuiltInBrains.Yaml(options), use);
                break;
            case ".json":
                ReadText(LargestJson, utf8 => use(JsonImport.Walk(utf8)));
                break;
            case ".psd1":
                ReadText(Limits.ValueSize, utf8 => use(Visit.Whole(DataFile.Read(new StreamReader(utf8).ReadToEnd()))));
                break;
            default:
                throw Errors.InvalidFile(path, "its extension names no format to import. Use .db, .yaml, .json or .psd1.");
        }
    }

    private static void ReadStore(Brain brain, Action<IEnumerable<Visit>> use) =>
        FileFormats.Use(brain, store => store.Export(Tx, Que.Root, use));

    /// <summary>A byte-order mark names the encoding; without one, anything but UTF-8 is refused.</summary>
    private static Stream AsUtf8(FileStream file)
    {
        using var sniffer = new StreamReader(file, new UTF8Encoding(), leaveOpen: true);
        sniffer.Peek();
        file.Position = sniffer.CurrentEncoding.Preamble.Length;
        return Encoding.CreateTranscodingStream(file, file.Position == 0 ? StrictUtf8 : sniffer.CurrentEncoding, StrictUtf8);
    }

    private void ReadText(long largest, Action<Stream> use)
    {
        try
        {
            using var file = File.OpenRead(path);
            use(file.Length <= largest ? AsUtf8(file) : throw Errors.LimitExceeded(
                $"{path} has more than {largest} bytes. Split it, or move this much data in a .db file."));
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
