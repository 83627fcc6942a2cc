using System.Management.Automation.Provider;

namespace RememberModule.Provider;

// Get-, Set-, Add- and Clear-Content, and $Memory:name.
public abstract partial class RememberProvider : IContentCmdletProvider
{
    private const int MostReadOneByOne = 1000;

    public IContentReader? GetContentReader(string path) => Guard(path, terminate: false, () =>
    {
        var place = Locate(path);
        if (CallingCommand.Of(this) is not { } command || !command.Is("Get-Content"))
        {
            return new ContentReader(ScriptValue.From(place.Read(), place.Que));
        }

        bool raw = DynamicParameters is ContentParameters { Raw.IsPresent: true };
        int? head = command.Number("TotalCount");
        var end = !raw && (head ?? command.Number("Tail")) is >= 0 and <= MostReadOneByOne and int count
            ? place.Core.RecallEnd(Tx, place.Que, count, first: head is not null)
            : null;
        object? value = ScriptValue.From(end ?? place.Read(), place.Que);
        WriteContent(command, value is object?[] list && !raw ? list : [value]);
        return null;
    });

    public IContentWriter? GetContentWriter(string path) => Guard(path, terminate: false, () =>
    {
        var place = Whole(Locate(path));
        var command = CallingCommand.Of(this);

        // Set-Content drops any exception from the writer's last step, so errors must be written to it.
        // An assignment wants them thrown.
        Action<Action> guard = command is null
            ? step => MethodCall.Run(place.Que.ToArray(), step)
            : step => At(path, _ => step());
        return new ContentWriter(place, Force, command, guard);
    });

    /// <summary>
    /// Set-Content and assignments clear before they write, if they can. Refused, they go on, and the write replaces all.
    /// </summary>
    public void ClearContent(string path)
    {
        if (CallingCommand.Of(this)?.Is("Clear-Content") != true)
        {
            throw new PSNotSupportedException("On this drive, content is cleared with Clear-Content or Clear-Item.");
        }

        AtWhole(path, place =>
        {
            if (ShouldProcess(place, "Clear Content"))
            {
                place.Clear(Force);
            }
        });
    }

    public object? GetContentReaderDynamicParameters(string path) => new ContentParameters();

    public object? GetContentWriterDynamicParameters(string path) => null;

    public object? ClearContentDynamicParameters(string path) => null;

    /// <summary>Goes round the reader: Get-Content fails on a null from one, and adds six properties to all else.</summary>
    private static void WriteContent(PSCmdlet command, object?[] values)
    {
        var chosen = values.Take(command.Number("TotalCount") is >= 0 and int head ? head : int.MaxValue)
            .TakeLast(command.Number("Tail") is >= 0 and int tail ? tail : int.MaxValue);
        int batch = command.Number("ReadCount") ?? 1;
        foreach (object? value in batch == 1 ? chosen : chosen.Chunk(batch > 0 ? batch : int.MaxValue))
        {
            command.WriteObject(value);
        }
    }

    private sealed class ContentParameters
    {
        [Parameter]
        public SwitchParameter Raw { get; set; }
    }
}
