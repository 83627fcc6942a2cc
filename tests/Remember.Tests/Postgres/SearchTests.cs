using System.Diagnostics;

namespace Remember.Tests.Postgres;

[Collection(nameof(SharedServer))]
public sealed class SearchTests(SharedServer shared) : PostgresTest(shared.Server)
{
    private const int Records = 3000;

    [Theory]
    [InlineData("host,*", true, Records / 3)]
    [InlineData("**", true, Records / 3)]
    [InlineData("host,*,disk,*", false, Records)]
    [InlineData("**,size", false, Records)]
    public void A_search_takes_a_few_round_trips(string pattern, bool linuxOnly, int expected)
    {
        Set("host", Map([.. Enumerable.Range(0, Records)
            .Select(i => ($"h{i}", (object?)Map(("os", i % 3 == 0 ? "linux" : "bsd"), ("disk", Map(("size", i))))))]));
        var keys = Q(pattern).Select(key => key switch
        {
            "**" => KeyTest.AnyLevels,
            "*" => new KeyTest(_ => true, key),
            _ => new KeyTest(key.Equals, key, Only: key),
        });
        ChildTest[] tests = linuxOnly ? [new("os", F("linux").SameAs, ["linux"])] : [];

        // Npgsql reports each round trip as an activity, beneath the one that is current.
        int trips = 0;
        using var test = new Activity(nameof(SearchTests)).Start();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Npgsql",
            Sample = (ref _) => ActivitySamplingResult.PropagationData,
            ActivityStarted = trip => Interlocked.Add(ref trips, trip.Parent == test ? 1 : 0),
        };
        ActivitySource.AddActivityListener(listener);

        Assert.Equal(expected, Store.Find(Calls.Tx, new Search(keys, tests)).Count());
        Assert.InRange(trips, 3, 50);
    }
}
