using System.Diagnostics;
using Remember.Tests.Yaml;

namespace Remember.Tests.Files;

public sealed class MachineSettingsTests : YamlTest
{
    [Fact]
    public void A_file_counts_only_while_root_owns_it()
    {
        Set("port", 80);
        var store = new Store(MachineSettings.IfTrusted(Store.Brain));
        if (Environment.IsPrivilegedProcess)
        {
            Assert.Equal("{port:80}", Show(store.Recall(Que.Root)));
            Process.Start("chown", ["65534", Store.Brain.Location!]).WaitForExit();
        }

        As(this, () => Assert.Equal("{}{}", Show(store.Recall(Que.Root)) + Show(store.Recall(Que.Root))));
        Assert.Contains("is ignored", Assert.Single(Warnings), StringComparison.Ordinal);
    }
}
