using Remember.Core.Coordination;

namespace Remember.Tests.Postgres;

/// <summary>What ends a wait for the server, or for another writer.</summary>
[Collection(nameof(SharedServer))]
public sealed class WaitingTests(SharedServer shared) : PostgresTest(shared.Server)
{
    [Theory]
    [InlineData("connect")]
    [InlineData("read")]
    [InlineData("write")]
    [InlineData("lease")]
    [InlineData("roll back")]
    public async Task Ctrl_C_stops_a_call_to_a_silent_server(string call)
    {
        using var proxy = new SilentProxy(Server);
        using var stopping = new CancellationTokenSource();
        var store = Open(("ConnectionString", $"{proxy.ConnectionString};Timeout=600"), (BrainOptions.Timeout, 600));
        var holder = new Holder(Guid.NewGuid(), "ann", "here", 1, DateTime.UnixEpoch, Q("job"));
        void Lease() => ((LeafBrain)store.Brain).Leases!.Acquire(Tx.Caller, "job", holder, Patient);
        void Silently(Action act)
        {
            proxy.FallSilent();
            stopping.CancelAfter(100);
            act();
        }

        if (call != "connect")
        {
            store.Remember(Q("a"), F(1));
            Lease();
        }

        Action calls = call switch
        {
            "write" => () => Silently(() => store.Remember(Q("a"), F(2))),
            "lease" => () => Silently(Lease),
            "roll back" => () => store.Update(Q("a"), _ => F(Done(() => Silently(() => throw new OperationCanceledException())))),
            _ => () => Silently(() => store.Recall(Q("a"))),
        };
        var stopped = Elsewhere(() => Record.Exception(() => As(new Stoppable(stopping.Token), calls)));

        Assert.IsAssignableFrom<OperationCanceledException>(await stopped.WaitAsync(Patient));
    }

    [Fact]
    public void Ctrl_C_in_a_wait_frees_what_the_waiter_held_even_if_the_server_does_not_check_on_clients()
    {
        using var stopping = new CancellationTokenSource();
        using var proxy = new SilentProxy(Server);
        var other = Open(("ConnectionString", proxy.ConnectionString), (BrainOptions.Timeout, 600));
        void WriteBoth() => other.Update(Q("b"), _ => other.Update(Q("a"), _ => F(2)));

        // The proxy does not pass on that a connection was closed.
        Store.Update(Q("a"), _ =>
        {
            var waiter = Elsewhere(() => Record.Exception(() => As(new Stoppable(stopping.Token), WriteBoth)));
            WaitForWaiters(1);
            stopping.Cancel();
            Meanwhile(() => Set("b", 1));
            return F(waiter.WaitAsync(Patient).GetAwaiter().GetResult() is OperationCanceledException);
        });

        Assert.Equal(("True", "1"), (Get("a"), Get("b")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_wait_that_the_servers_statement_timeout_ends_is_StoreBusy(bool inBlock)
    {
        var other = Open(("ConnectionString", $"{Server.ConnectionString};Options=-c statement_timeout=200"));
        Fact? Write() => other.Update(Q("a"), _ => F(2));
        void Wait() => _ = inBlock ? other.Update(Q("b"), _ => Write()) : Write();

        Store.Update(Q("a"), _ =>
        {
            var error = FromElsewhere(() => Fails(ErrorId.StoreBusy, Wait));
            Assert.Contains("statement_timeout", error.Message, StringComparison.Ordinal);
            return F(1);
        });

        Assert.Equal("{a:1}", Get(""));
    }
}
