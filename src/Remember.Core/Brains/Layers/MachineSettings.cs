using Remember.Core.Files;
using Remember.Core.Stores;

namespace Remember.Core.Brains;

/// <summary>A file of settings for every user of a machine, which one user must not be able to plant for the others.</summary>
internal static class MachineSettings
{
    /// <summary>A brain that shows the file's facts only while an administrator owns it, and warns once otherwise.</summary>
    public static Brain IfTrusted(Brain file)
    {
        string path = file.Location!;
        bool warned = false;
        return new ComputedBrain(file.Name, path, caller =>
        {
            if (!File.Exists(path) || Ownership.IsOfAdministrator(path))
            {
                return new Store(file).Recall(new Transaction(caller), Que.Root)!;
            }

            if (!warned)
            {
                warned = true;
                caller.Warn($"{path} is ignored, because its owner is not an administrator. To use it, change its owner.");
            }

            return FactMap.Empty();
        });
    }
}
