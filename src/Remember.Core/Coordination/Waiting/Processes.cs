namespace Remember.Core.Coordination;

/// <summary>Names a process that holds a lock, so that a person can find it.</summary>
internal static class Processes
{
    public static string OwnUser => field ??= Environment.UserName;

    public static string Own => Describe(OwnUser, Environment.ProcessId, Environment.MachineName);

    public static string Describe(string user, int process, string machine) =>
        $"{(user is "" ? "" : $"{user}'s ")}process {process} on {machine}";

    public static string Since(string process, DateTime since) => $"{process}, since {since.ToString("u", null)}";
}
