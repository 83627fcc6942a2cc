using System.Management.Automation.Language;
using System.Text;
using System.Text.Json;
using Remember.Core.Files;
using Remember.Core.Transfer;

namespace RememberModule.Transfer;

/// <summary>Reads a tree from a file, in the format that its extension names.</summary>
/// <param name="caseSensitive">The case rule of the brain there.</param>
internal sealed class ImportFile(string path, Que que, bool caseSensitive)
{
    private const long LargestJson = 1_000_000_000;

    public Encoding? Encoding { get; init; }

    public DateKind? Dates { get; init; }

    /// <summary>The file is read as the walk goes on, so a fault in it may show only at the end.</summary>
    public void Read(Action<IEnumerable<Visit>> use)
    {
        if (PrivateFiles.Length(PrivateFiles.RealPath(path)) == 0)
        {
            throw Errors.InvalidFile(path, File.Exists(path) ? "it is empty." : "there is no such file.");
        }

        var options = new BrainOptions { [BrainOptions.Path] = path, [BrainOptions.ReadOnly] = true };
        string format = FileFormats.Of(path);
        RefuseParametersNotFor(format);
        switch (format)
        {
            case "Sqlite":
                ReadStore(BuiltInBrains.Sqlite(options), use, "it has no tables. It may be a copy of a new store that was open, "
                    + "whose data was still in its -wal file. Make backups with Export-Memory.");
                break;
            case "Yaml":
                options[BrainOptions.CaseSensitive] = caseSensitive;
                options["Encoding"] = Encoding;
                ReadStore(BuiltInBrains.Yaml(options), use, "it has only comments or blank lines.");
                break;
            case ".json":
                ReadText(LargestJson, (file, encoding) => use(new JsonDates(path, Dates, Tx.Caller).In(JsonImport.Walk(
                    encoding is UTF8Encoding ? file : Encoding.CreateTranscodingStream(file, encoding, Encodings.Utf8)))));
                break;
            case ".psd1":
                ReadText(Limits.ValueSize, (file, encoding) =>
                    use(Visit.Whole(DataFile.Read(new StreamReader(file, encoding).ReadToEnd()))));
                break;
            default:
                throw Errors.InvalidFile(path, WayOut(format));
        }
    }

    private void ReadStore(Brain brain, Action<IEnumerable<Visit>> use, string ifBlank) => FileFormats.Use(brain, store =>
        store.Export(Tx, Que.Root, ((LeafBrain)brain).IsBlank(Tx.Caller) ? throw Errors.InvalidFile(path, ifBlank) : use));

    private void RefuseParametersNotFor(string format)
    {
        if (Dates is not null && format != ".json")
        {
            throw Errors.InvalidOption($"-DateKind is only for JSON files. Import {path} without it.");
        }

        if (Encoding is not null && format == "Sqlite")
        {
            throw Errors.InvalidOption($"-Encoding is only for text files. Import {path} without it.");
        }
    }

    /// <summary>PowerShell has its own readers for some formats, and their output can be stored.</summary>
    private string WayOut(string extension)
    {
        string file = $"-LiteralPath '{CodeGeneration.EscapeSingleQuotedStringContent(path)}'";
        string store = $"| Set-Memory {(que.IsRoot ? "data" : que)}";
        return extension switch
        {
            ".csv" => $"Import-Memory does not read CSV. Use `Import-Csv {file} {store}`.",
            ".env" => "Import-Memory does not read .env files. For lines of NAME=value without quotes or backslashes, use "
                + $"`Get-Content -Raw {file} | ConvertFrom-StringData {store}`.",
            ".clixml" => $"Import-Memory does not read CLIXML. Use `Import-Clixml {file} {store}`.",
            ".xml" => $"Import-Memory does not read XML. If Export-Clixml wrote it, use `Import-Clixml {file} {store}`. "
                + $"To keep other XML as text, use `Get-Content -Raw {file} {store}`.",
            _ => "its extension is not a known import format. Use .db, .yaml, .json, .jsonc or .psd1.",
        };
    }

    private void ReadText(long largest, Action<Stream, Encoding> use)
    {
        TextForm? form = null;
        try
        {
            using var file = File.OpenRead(path);
            form = file.Length <= largest ? TextForm.Of(file, Encoding) : throw Errors.LimitExceeded(
                $"{path} has more than {largest} bytes. Split it, or use a .db file for this much data.");
            use(file, form.Encoding);
        }
        catch (Exception error) when (error is DecoderFallbackException or { InnerException: DecoderFallbackException })
        {
            throw Errors.InvalidFile(path, form!.NotText, error);
        }
        catch (JsonException error) when (error.LineNumber is { } line)
        {
            throw Errors.InvalidFile(path, $"line {line + 1}: {JsonImport.CauseOf(error)}", error);
        }
        catch (Exception error)
            when (error is JsonException or FormatException or InvalidOperationException || FileFaults.IsFileFault(error))
        {
            throw Errors.InvalidFile(path, error.Message, error);
        }
    }
}
