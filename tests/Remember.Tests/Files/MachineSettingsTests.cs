using System.Diagnostics;
using Remember.Tests.Yaml;

namespace Remember.Tests.Files;

public sealed class MachineSettingsTests : YamlTest
{
    [Fact]
    public void A_file_is_refused_unless_root_owns_it()
    {
        Set("port", 80);
        string path = Store.Brain.Location!;
        var file = new MachineSettings(
            Path.GetDirectoryName(path)!, Path.GetFileNameWithoutExtension(path), needsOwner: true, _ => Store.Brain);
        if (Environment.IsPrivilegedProcess)
        {
            Assert.Equal("{port:80}", Show(file.Read(Tx)));
            Process.Start("chown", ["65534", path]).WaitForExit();
        }

        Assert.Contains("owner", Fails(ErrorId.InvalidFile, () => file.Read(Tx)).Message, StringComparison.Ordinal);
    }
}
