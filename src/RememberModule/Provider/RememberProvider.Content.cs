using System.Management.Automation.Provider;
using RememberModule.Conversion;
using RememberModule.Hosting;

namespace RememberModule.Provider;

// Get-, Set-, Add- and Clear-Content, and $Memory:name.
public sealed partial class RememberProvider : IContentCmdletProvider
{
    IContentReader? IContentCmdletProvider.GetContentReader(string path) => Guard(path, terminate: false, () =>
    {
        object? value = Values.From(Locate(path).Read());
        if (CallingCommand.Of(this) is not { } command || !command.Is("Get-Content"))
        {
            return new ContentReader(value);
        }

        WriteContent(command, value is object?[] list && DynamicParameters is not ContentParameters { Raw.IsPresent: true } ? list : [value]);
        return null;
    });

    IContentWriter? IContentCmdletProvider.GetContentWriter(string path) => Guard(path, terminate: false, () =>
    {
        var place = Locate(path);
        var command = CallingCommand.Of(this);

        // An assignment has no command to write an error to, so there it is thrown.
        return new ContentWriter(place, Force, command, command is null ? step => MethodCall.Run(place.Que.ToArray(), step) : step => At(path, _ => step()));
    });

    /// <summary>Set-Content and assignments clear before they write, if they can. Refused, they go on, and the write replaces all.</summary>
    void IContentCmdletProvider.ClearContent(string path)
    {
        if (CallingCommand.Of(this)?.Is("Clear-Content") != true)
        {
            throw new PSNotSupportedException("On this drive, content is cleared with Clear-Content or Clear-Item.");
        }

        At(path, place =>
        {
            if (ShouldProcess(place, "Clear Content"))
            {
                place.Clear(Force);
            }
        });
    }

    object? IContentCmdletProvider.GetContentReaderDynamicParameters(string path) => new ContentParameters();

    object? IContentCmdletProvider.GetContentWriterDynamicParameters(string path) => null;

    object? IContentCmdletProvider.ClearContentDynamicParameters(string path) => null;

    /// <summary>Goes round the reader, because Get-Content fails on a null from one and adds six properties to all else.</summary>
    private static void WriteContent(PSCmdlet command, object?[] values)
    {
        var chosen = values.Take(command.Number("TotalCount") is >= 0 and int head ? head : int.MaxValue)
            .TakeLast(command.Number("Tail") is >= 0 and int tail ? tail : int.MaxValue);
        foreach (object? value in command.Number("ReadCount") is int size and not 1 ? chosen.Chunk(size > 0 ? size : int.MaxValue) : chosen)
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
