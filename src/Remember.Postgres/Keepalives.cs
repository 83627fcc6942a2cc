using System.Globalization;
using System.Net.Sockets;

namespace Remember.Postgres;

/// <summary>libpq's settings for noticing a dead server. Npgsql has only some of them, under other names.</summary>
internal sealed class Keepalives
{
    private const string Switch = "keepalives";
    private const string UserTimeout = "tcp_user_timeout";
    private const int LinuxUserTimeout = 18;

    private static readonly Dictionary<string, SocketOptionName> Probes = new()
    {
        ["keepalives_idle"] = SocketOptionName.TcpKeepAliveTime,
        ["keepalives_interval"] = SocketOptionName.TcpKeepAliveInterval,
        ["keepalives_count"] = SocketOptionName.TcpKeepAliveRetryCount,
    };

    private readonly Dictionary<string, int> _given = [];

    /// <summary>Takes a setting if it is one of these, and tells whether it was.</summary>
    /// <exception cref="FormatException">The value is not a whole number.</exception>
    public bool TrySet(string name, string value)
    {
        if (name is not (Switch or UserTimeout) && !Probes.ContainsKey(name))
        {
            return false;
        }

        _given[name] = int.Parse(value, NumberStyles.None, CultureInfo.InvariantCulture);
        return true;
    }

    /// <summary>As in libpq, zero keeps a default, and a Unix socket or a system without the option ignores it.</summary>
    public void Apply(Socket socket)
    {
        if (socket.AddressFamily == AddressFamily.Unix)
        {
            return;
        }

        foreach (var (name, value) in _given)
        {
            try
            {
                Set(socket, name, value);
            }
            catch (SocketException)
            {
                throw new ArgumentException($"this system does not accept {name}={value}");
            }
        }
    }

    private static void Set(Socket socket, string name, int value)
    {
        if (name == Switch)
        {
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, value != 0);
        }
        else if (name == UserTimeout && OperatingSystem.IsLinux())
        {
            socket.SetRawSocketOption((int)ProtocolType.Tcp, LinuxUserTimeout, BitConverter.GetBytes(value));
        }
        else if (value > 0 && Probes.TryGetValue(name, out var option))
        {
            socket.SetSocketOption(SocketOptionLevel.Tcp, option, value);
        }
    }
}
