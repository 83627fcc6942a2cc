#nullable enable
#pragma warning disable IDE0005

// The build script compiles this file alone, with Add-Type, so it names all that it uses.
using System;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Net;
using System.Net.Sockets;

namespace Remember.Tests.Postgres;

/// <summary>A real server in a temporary folder, on a free loopback port and no socket file.</summary>
public sealed class PostgresServer : IDisposable
{
    public const string Missing = "PostgreSQL is not installed (initdb was not found), so its tests are skipped.";

    private static readonly string? Programs = FindPrograms();

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private static readonly string? Account = !OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess ? "nobody" : null;

    private readonly string _folder = Directory.CreateTempSubdirectory("remember-postgres-").FullName;

    /// <param name="settings">Lines for postgresql.conf.</param>
    public PostgresServer(params string[] settings)
    {
        try
        {
            File.WriteAllText(Path.Join(_folder, "password"), Password);
            HandOver(_folder);

            // Turkish sorts, and changes case, as unlike the C locale as any.
            Run("initdb", "--username=remember", "--pwfile=password", "--auth=scram-sha-256", "--no-sync",
                "--encoding=UTF8", "--locale=C", "--locale-provider=icu", "--icu-locale=tr-TR");
            File.AppendAllLines(
                Path.Join(Data, "postgresql.conf"),
                ["listen_addresses = '127.0.0.1'", $"port = {Port}", "unix_socket_directories = ''", .. settings]);
            Start();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>A standby that follows another server.</summary>
    public PostgresServer(PostgresServer primary)
    {
        Password = primary.Password;
        HandOver(_folder);
        string source = $"--dbname=host=127.0.0.1 port={primary.Port} user=remember password={Password}";
        Run("pg_basebackup", source, "--write-recovery-conf", "--no-sync", "--checkpoint=fast");
        File.AppendAllLines(Path.Join(Data, "postgresql.conf"), [$"port = {Port}"]);
        Start();
    }

    /// <summary>Where the variable CI is set, a missing PostgreSQL fails the tests instead.</summary>
    public static bool IsSkipped => Programs is null && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI"));

    public int Port { get; } = FreePort();

    public string Password { get; } = $"pw{Guid.NewGuid():N}";

    public string ConnectionString => $"Host=127.0.0.1;Port={Port};Database=postgres;Username=remember;Password={Password}";

    /// <summary>A store's short Timeout also shortens the wait for a connection, which a busy machine would then miss.</summary>
    public string PatientConnectionString => $"{ConnectionString};Timeout=60;Command Timeout=60";

    public string Data => Path.Join(_folder, "data");

    public string Log => Path.Join(_folder, "log") is var path && File.Exists(path) ? File.ReadAllText(path) : "";

    private string PidFile => Path.Join(Data, "postmaster.pid");

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>Writes a file in the data folder, for the server's account alone.</summary>
    public void Put(string name, string text)
    {
        string path = Path.Join(Data, name);
        File.WriteAllText(path, text);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }

        HandOver(path);
    }

    public void Start() => Run("pg_ctl", "start", "--wait", "--log=log");

    public void Stop() => Run("pg_ctl", "stop", "--wait", "--mode=immediate");

    /// <summary>Ends all of the server's processes with no chance to tidy up.</summary>
    public void Kill()
    {
        using var postmaster = Process.GetProcessById(int.Parse(File.ReadLines(PidFile).First(), provider: null));
        postmaster.Kill(entireProcessTree: true);
        postmaster.WaitForExit();
        File.Delete(PidFile);
    }

    public void Dispose()
    {
        if (File.Exists(PidFile))
        {
            Stop();
        }

        Directory.Delete(_folder, recursive: true);
    }

    /// <summary>Debian keeps the server's programs off the path.</summary>
    private static string? FindPrograms()
    {
        const string Debian = "/usr/lib/postgresql";
        string[] versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [];
        return (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Concat(versions.OrderDescending().Select(version => Path.Join(version, "bin")))
            .FirstOrDefault(folder => ((string[])["initdb", "pg_basebackup"])
                .All(program => File.Exists(Path.Join(folder, OperatingSystem.IsWindows() ? $"{program}.exe" : program))));
    }

    private void HandOver(string path)
    {
        if (Account is not null)
        {
            Run(new ProcessStartInfo("chown", ["-R", Account, path]));
        }
    }

    private void Run(string program, params string[] arguments)
    {
        string folder = Programs ?? throw new FileNotFoundException("PostgreSQL is not installed: initdb was not found.");
        Run(new ProcessStartInfo(Path.Join(folder, program), [.. arguments, "-D", Data]) { UserName = Account });
    }

    private void Run(ProcessStartInfo start)
    {
        (start.WorkingDirectory, start.RedirectStandardOutput, start.RedirectStandardError) = (_folder, true, true);
        start.Environment.Keys.Where(name => name.StartsWith("PG", StringComparison.Ordinal)).ToList()
            .ForEach(name => start.Environment.Remove(name));
        using var process = Process.Start(start)!;
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{start.FileName} failed: {process.StandardError.ReadToEnd()}{Log}");
        }
    }
}
