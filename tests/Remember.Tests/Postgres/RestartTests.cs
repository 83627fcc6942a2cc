using System.Collections.Concurrent;
using Remember.Core.Coordination;

namespace Remember.Tests.Postgres;

public sealed class RestartTests() : PostgresTest(new PostgresServer())
{
    private readonly ConcurrentBag<string> _acknowledged = [];
    private readonly ConcurrentBag<string> _unknown = [];

    [Fact]
    public async Task Killing_the_server_under_writers_loses_no_acknowledged_write_and_repeats_none()
    {
        var leases = ((LeafBrain)Store.Brain).Leases!;
        var own = new Holder(Guid.NewGuid(), "ann", "here", 1, DateTime.UnixEpoch, Q("job"));
        var holder = leases.Acquire(Tx.Caller, "job", own, TimeSpan.FromHours(1));
        using var stop = new CancellationTokenSource();
        Set("count", 0);
        var writers = Enumerable.Range(0, 4).Select(number => (number, Store: Open())).ToList()
            .ConvertAll(writer => Elsewhere(() => Done(() => Write(writer.Store, writer.number, stop.Token))));

        try
        {
            for (int round = 0; round < 3; round++)
            {
                WaitForEveryWriter(writers);
                Server.Kill();
                Server.Start();
            }

            WaitForEveryWriter(writers);
        }
        finally
        {
            await stop.CancelAsync();
            await Task.WhenAll(writers);
        }

        var stored = Store.RecallEach(Q("log"), recurse: true).Select(entry => entry.Fact).OfType<Scalar>()
            .Select(each => (string)each.Value!).ToList();
        Assert.Distinct(stored);
        Assert.Equal(_acknowledged.Order(), stored.Except(_unknown).Order());
        Assert.Equal($"{stored.Count(mark => mark[0] is '0' or '1')}", Get("count"));
        Assert.True(leases.Renew(Tx.Caller, "job", holder.Token, TimeSpan.FromHours(1)));
        AssertSound();

        Hasty.Brain.Verify(Tx.Caller);
        Server.Stop();
        Fails(ErrorId.StoreUnavailable, () => Hasty.Remember(Q("a"), F(1)));
        var error = Fails(ErrorId.StoreUnavailable, () => Open().Brain.Verify(Tx.Caller));
        Assert.Contains("refused", error.Message, StringComparison.Ordinal);
    }

    public override void Dispose()
    {
        base.Dispose();
        Server.Dispose();
    }

    private void WaitForEveryWriter(List<Task<bool>> writers)
    {
        int Written(int writer) => _acknowledged.Count(mark => mark[0] - '0' == writer);
        int[] before = [.. writers.Select((_, writer) => Written(writer))];
        bool HasMovedOn(int writer) => writers[writer].IsCompleted || Written(writer) > before[writer] + 5;
        WaitUntil(() => Enumerable.Range(0, writers.Count).All(HasMovedOn));
    }

    /// <summary>Writers 0 and 1 count their entries in the same transaction. The others only append.</summary>
    private void Write(Store store, int writer, CancellationToken stop)
    {
        for (int i = 0; !stop.IsCancellationRequested; i++)
        {
            string mark = $"{writer}-{i}";
            bool Count() => Done(() => store.Update(Q("count"), old => F((int)((Scalar)old!).Value! + 1)));
            bool Log() => Done(() => store.Append(Q($"log,{writer % 3}"), [F(mark)]));
            try
            {
                _ = writer < 2 ? store.RunTransaction(() => Count() && Log()) : Log();
                _acknowledged.Add(mark);
            }
            catch (MemoryException error) when (error.Id == ErrorId.CommitUnknown)
            {
                _unknown.Add(mark);
            }
            catch (MemoryException error) when (error.Id == ErrorId.ConnectionLost)
            {
                // This promises that nothing was stored, so the mark must not turn up.
            }
        }
    }
}
