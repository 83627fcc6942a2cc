using System.Net;
using System.Net.Sockets;
using Npgsql;
using Remember.Postgres;

namespace Remember.Tests.Postgres;

/// <summary>What a caller is told when a connection cannot be made, or breaks.</summary>
[Collection(nameof(SharedServer))]
public sealed class ConnectionTests(SharedServer shared) : PostgresTest(shared.Server)
{
    private const string Others = "FROM pg_stat_activity WHERE application_name = 'RememberModule'";

    [Theory]
    [InlineData("Password=hunter2", "password authentication failed")]
    [InlineData("Database=nowhere", "Create the database")]
    [InlineData("SSL Mode=Require", "SSL")]
    public void A_refused_login_says_why_and_shows_no_password(string setting, string cause)
    {
        var brain = Open(("ConnectionString", $"{Server.ConnectionString};{setting}")).Brain;

        var error = Fails(ErrorId.StoreUnavailable, () => brain.Verify(Tx.Caller));

        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        Assert.DoesNotMatch($"hunter2|{Server.Password}", $"{brain} {error}");
    }

    [Fact]
    public void A_server_that_never_answers_is_given_up_on()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        var brain = Open(("ConnectionString", $"Host={silent.LocalEndpoint}"), (BrainOptions.Timeout, 1)).Brain;

        var error = Fails(ErrorId.StoreUnavailable, () => brain.Verify(Tx.Caller));
        Assert.Contains("did not answer in time", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Of_several_hosts_the_one_that_answers_is_used()
    {
        using var refusing = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        refusing.Bind(new IPEndPoint(IPAddress.Loopback, 0));

        Open(("ConnectionString", $"{Server.ConnectionString};Host={refusing.LocalEndPoint},127.0.0.1")).Remember(Q("a"), F(1));

        Assert.Equal("1", Get("a"));
    }

    [Fact]
    public void A_stale_connection_is_replaced_unnoticed()
    {
        Action[] calls =
        [
            () => Hasty.Append(Q("a"), [F(1)]),
            () => Hasty.Recall(Q("a")),
            () => Hasty.RunTransaction(() => Hasty.Pop(Q("a"), true)),
        ];
        Set("a", List(0));
        Hasty.Brain.Verify(Tx.Caller);

        foreach (var call in calls)
        {
            Disconnect();
            call();
        }

        Assert.Equal("[1]", Get("a"));
    }

    [Fact]
    public void A_connection_lost_during_a_block_stores_nothing_and_does_not_run_it_again()
    {
        int runs = 0;

        Fails(ErrorId.ConnectionLost, () => Store.Update(Q("a"), _ =>
        {
            Disconnect();
            Thread.Sleep(60);
            return F(++runs);
        }));

        Assert.Equal((1, "missing"), (runs, Get("a")));
    }

    [Fact]
    public void A_block_that_catches_a_lost_connection_commits_nothing()
    {
        Fails(ErrorId.ConnectionLost, () => Store.RunTransaction(() =>
        {
            Set("a", 1);
            Disconnect();
            return Fails(ErrorId.ConnectionLost, () => Get("b"));
        }));

        Assert.Equal("{}", Get(""));
    }

    [Fact]
    public async Task A_commit_that_gets_no_answer_is_reported_and_not_repeated()
    {
        Set("a", List());

        // Only a session that asks for it waits for the standby, which does not exist, after committing on this server.
        var store = Open(("ConnectionString", $"{Server.ConnectionString};Options=-c synchronous_commit=on"));
        var writer = Elsewhere(() => Fails(ErrorId.CommitUnknown, () => store.Append(Q("a"), [F(1)])));
        WaitUntil(() => Sql($"SELECT count(*) {Others} AND wait_event = 'SyncRep'") is 1L);
        Disconnect();
        await writer;

        Assert.Equal("[1]", Get("a"));
    }

    [Fact]
    public void A_commit_that_waits_too_long_for_a_standby_is_not_acknowledged()
    {
        Set("a", 1);
        var store = Open(("ConnectionString", $"{Server.ConnectionString};Command Timeout=1;Options=-c synchronous_commit=on"));

        Fails(ErrorId.CommitUnknown, () => store.Remember(Q("a"), F(2)));
        Disconnect();
    }

    [Fact]
    public void Closing_lets_go_of_every_connection()
    {
        Set("a", 1);
        ((LeafBrain)Store.Brain).Leases!.Release(Tx.Caller, Guid.Empty);

        Store.Close();

        WaitUntil(() => Sql($"SELECT count(*) {Others}") is 0L);
    }

    [Fact]
    public void The_server_is_told_to_give_up_on_a_vanished_client_whatever_it_was_doing()
    {
        var settings = new NpgsqlConnectionStringBuilder($"{Server.ConnectionString};Pooling=false;GSS Encryption Mode=Disable");
        using var link = new PostgresLink(ICaller.Nobody, new PostgresPool(settings, Schema, "here", Patient));
        string Setting(string name) => link.Query("SELECT current_setting($1)", row => row.GetString(0), name)[0];

        Assert.Equal("10", Setting("tcp_keepalives_idle"));
        if (OperatingSystem.IsLinux())
        {
            Assert.Equal(("25000", "1s"), (Setting("tcp_user_timeout"), Setting("client_connection_check_interval")));
        }
    }

    private void Disconnect() => Assert.NotEqual(0L, Sql($"SELECT count(pg_terminate_backend(pid, 30000)) {Others}"));
}
