#nullable enable
#pragma warning disable IDE0005
// The Pester tests compile this file too, with Add-Type, so it names all that it uses.
using System;
using System.Diagnostics;
using System.IO;
using System.Linq;

namespace Remember.Tests.Postgres;

/// <summary>A real PgBouncer on a free loopback port. Each of its databases is named after its pool mode.</summary>
public sealed class PgBouncer : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("remember-pgbouncer-").FullName;
    private readonly int _port = PostgresServer.FreePort();
    private readonly PostgresServer _server;
    private readonly Process _process;

    /// <param name="server">The server behind it.</param>
    /// <param name="sessions">How many of the server's sessions all clients of one mode share, in turn.</param>
    public PgBouncer(PostgresServer server, int sessions)
    {
        _server = server;
        string[] modes = ["session", "transaction", "statement"];
        File.WriteAllText(Path.Join(_folder, "users"), $"\"remember\" \"{server.Password}\"\n");
        File.WriteAllLines(Path.Join(_folder, "pgbouncer.ini"), [
            "[databases]",
            .. modes.Select(mode => $"{mode} = host=127.0.0.1 port={server.Port} dbname=postgres pool_mode={mode}"),
            "[pgbouncer]", "listen_addr = 127.0.0.1", $"listen_port = {_port}", "unix_socket_dir =",
            "auth_type = scram-sha-256", "auth_file = users", $"default_pool_size = {sessions}", "server_round_robin = 1"]);

        // Like PostgreSQL, it refuses to run as root. It reads its files before it changes user.
        string[] account = Environment.IsPrivilegedProcess && !OperatingSystem.IsWindows() ? ["--user=nobody"] : [];
        string program = Program ?? throw new FileNotFoundException("PgBouncer is not installed.");
        _process = Process.Start(new ProcessStartInfo(program, [.. account, "pgbouncer.ini"])
        {
            WorkingDirectory = _folder,
            RedirectStandardError = true,
        })!;

        string log = "";
        while (!log.Contains("process up", StringComparison.Ordinal))
        {
            log += _process.StandardError.ReadLine() ?? throw new InvalidOperationException($"PgBouncer did not start: {log}");
        }

        _process.StandardError.BaseStream.CopyToAsync(Stream.Null);
    }

    /// <summary>Debian keeps it off an ordinary user's path.</summary>
    public static string? Program { get; } = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Append("/usr/sbin")
        .Select(folder => Path.Join(folder, OperatingSystem.IsWindows() ? "pgbouncer.exe" : "pgbouncer"))
        .FirstOrDefault(File.Exists);

    public string ConnectionString(string mode) => $"{_server.ConnectionString};Port={_port};Database={mode}";

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        Directory.Delete(_folder, recursive: true);
    }
}
