namespace Remember.Tests.Postgres;

/// <summary>Several machines make random calls on a few ques, so that every kind of writer meets every other.</summary>
[Collection(nameof(SharedServer))]
public sealed class CrowdTests(SharedServer shared) : PostgresTest(shared.Server)
{
    private static readonly string[] Keys = ["a", "A", "0", "1"];
    private static readonly Fact[] Facts = [F(1), Map(), Map(("a", List(1))), List(Map(), 2, List(3))];

    [Fact]
    public async Task No_one_deadlocks_and_the_tree_stays_sound()
    {
        var stores = Enumerable.Range(0, 4).Select(_ => Open()).ToList();
        Set("made", true);

        await Task.WhenAll(stores.Select((store, seed) => Elsewhere(() => Done(() => Work(store, new Random(seed))))));

        AssertSound();
        Assert.Equal(0L, Sql("""
            SELECT count(*) FROM fact above, LATERAL (SELECT count(*) AS children FROM fact WHERE parent = above.id) AS counted
            WHERE (kind = 2 AND children <> length) OR (kind >= 10 AND children > 0)
            """));
    }

    private static void Work(Store store, Random random)
    {
        for (int i = 0; i < 300; i++)
        {
            try
            {
                _ = random.Next(6) == 0
                    ? store.RunTransaction(() => Call(store, random) && Call(store, random))
                    : Call(store, random);
            }
            catch (MemoryException error) when (error.Id is ErrorId.NotAMap or ErrorId.NotAList or ErrorId.InvalidDeadline)
            {
                // The call did not suit what another had put there.
            }
        }
    }

    private static bool Call(Store store, Random random)
    {
        var que = new Que(random.GetItems(Keys, random.Next(1, 5)));
        var fact = Facts[random.Next(Facts.Length)];
        return Done(random.Next(8) switch
        {
            0 or 1 => () => store.Remember(que, fact, force: true),
            2 => () => store.Remember(que, fact, lifetime: new Lifetime(TimeSpan.FromMilliseconds(random.Next(20)))),
            3 => () => store.Append(que, [fact], force: true),
            4 => () => store.Update(que, old => old ?? fact),
            5 => () => store.Pop(que, first: true),
            6 => () => store.Forget(que),
            _ => () => store.Recall(que),
        });
    }
}
