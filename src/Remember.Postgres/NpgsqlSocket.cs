using System.Net.Sockets;
using System.Runtime.CompilerServices;
using Npgsql;
using Npgsql.Internal;

#pragma warning disable NPG9001 // The module ships its own Npgsql, and tests fail if an upgrade moves these two members.

namespace Remember.Postgres;

/// <summary>Reaches the socket beneath a connection, for which Npgsql has no public way.</summary>
internal static class NpgsqlSocket
{
    /// <summary>Null once the connection has been closed or given back to its pool.</summary>
    public static Socket? Of(NpgsqlConnection connection) => Connector(connection) is { } connector ? Socket(connector) : null;

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Connector")]
    private static extern NpgsqlConnector? Connector(NpgsqlConnection connection);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_socket")]
    private static extern ref Socket? Socket(NpgsqlConnector connector);
}
