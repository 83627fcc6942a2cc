using System.Net.Sockets;
using Npgsql;
using Remember.Postgres;

namespace Remember.Tests.Postgres;

/// <summary>How soon each end of a connection gives up on the other.</summary>
[Collection(nameof(SharedServer))]
public sealed class KeepaliveTests(SharedServer shared) : PostgresTest(shared.Server)
{
    [LinuxFact]
    public void The_server_is_told_to_give_up_on_a_vanished_client_whatever_it_was_doing() =>
        WithConnection(Server.ConnectionString, connection =>
        {
            using var command = new NpgsqlCommand(
                """
                SELECT concat_ws(' ', current_setting('tcp_keepalives_idle'), current_setting('tcp_user_timeout'),
                    current_setting('client_connection_check_interval'))
                """,
                connection);
            Assert.Equal("10 25000 1s", command.ExecuteScalar());
        });

    [LinuxFact]
    public void The_settings_of_libpq_reach_the_socket()
    {
        const string Given = "keepalives=1&keepalives_idle=7&keepalives_interval=8&keepalives_count=4&tcp_user_timeout=9000";
        string uri = $"postgres://remember:{Server.Password}@127.0.0.1:{Server.Port}/postgres";

        WithConnection($"{uri}?{Given}", connection => Assert.Equal("1 7 8 4 9000", SocketOptions(connection)));
        WithConnection(
            $"{Server.ConnectionString};{Given.Replace('&', ';')}",
            connection => Assert.Equal("1 7 8 4 9000", SocketOptions(connection)));
        WithConnection(
            $"{uri}?keepalives=0&keepalives_idle=0",
            connection => Assert.StartsWith("0 15 5 ", SocketOptions(connection), StringComparison.Ordinal));
    }

    [LinuxFact]
    public void A_Unix_socket_gets_none_of_them()
    {
        using var server = new PostgresServer("unix_socket_directories = '.'");

        WithConnection(
            $"{server.ConnectionString};Host={server.Data};keepalives_idle=7",
            connection => Assert.Equal(AddressFamily.Unix, NpgsqlSocket.Of(connection)!.AddressFamily));
    }

    private static string SocketOptions(NpgsqlConnection connection)
    {
        var socket = NpgsqlSocket.Of(connection)!;
        byte[] userTimeout = new byte[4];
        socket.GetRawSocketOption((int)ProtocolType.Tcp, 18, userTimeout);
        return string.Join(
            ' ',
            socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive),
            socket.GetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime),
            socket.GetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval),
            socket.GetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveRetryCount),
            BitConverter.ToInt32(userTimeout));
    }

    private void WithConnection(string given, Action<NpgsqlConnection> check)
    {
        var (settings, keepalives) = PostgresSettings.From(Options(null, ("ConnectionString", given)), Patient, _ => null);
        var pool = new PostgresPool(settings, keepalives, Schema, "here", Patient);
        using var connection = pool.Open(CancellationToken.None);
        pool.Release();
        check(connection);
    }

    private sealed class LinuxFactAttribute : FactAttribute
    {
        public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Only Linux has all of these options.";
    }
}
