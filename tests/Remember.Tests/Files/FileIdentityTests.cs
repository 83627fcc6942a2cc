using Remember.Core.Files;

namespace Remember.Tests.Files;

public sealed class FileIdentityTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    [Fact]
    public void A_file_is_the_same_through_a_link_and_after_a_move_but_its_copy_is_not()
    {
        string file = _scratch.File("a"), link = _scratch.File("link"), other = _scratch.File("b");
        File.WriteAllText(file, "x");
        File.CreateSymbolicLink(link, file);
        File.Copy(file, other);
        var identity = FileIdentity.Of(file);

        Assert.True(FileIdentity.Same(link, file));
        Assert.False(FileIdentity.Same(other, file));

        File.Move(file, other, overwrite: true);
        Assert.Equal(identity, FileIdentity.Of(other));
        Assert.False(FileIdentity.Same(link, file));
    }

    public void Dispose() => _scratch.Dispose();
}
