namespace Remember.Tests.Contract;

/// <summary>Makes random writes, some of which expire, while time passes. The model removes each when its hour comes.</summary>
internal static class DeadlineCheck
{
    public static void Run(Store store, Action<TimeSpan> letPass, int seed)
    {
        var (random, model) = (new Random(seed), new Model());
        var hoursLeft = new Dictionary<string, int>();
        string[] keys = ["a", "b", "c"];
        void DropDeadlines(string at) => hoursLeft.Keys
            .Where(que => que.StartsWith(at, StringComparison.Ordinal)).ToList().ForEach(que => hoursLeft.Remove(que));

        for (int step = 0; step < 60; step++)
        {
            // Numbers lie at depth three and maps above them, so that no write is refused.
            int depth = random.Next(1, 4);
            string at = $"m,{string.Join(',', random.GetItems(keys, depth))}";
            var fact = depth == 3 ? F(step) : Fact.Nest(new Que(random.GetItems(keys, 3 - depth)), F(step), false);
            switch (random.Next(5))
            {
                case 0:
                    letPass(TimeSpan.FromHours(1));
                    hoursLeft = hoursLeft.ToDictionary(pair => pair.Key, pair => pair.Value - 1);
                    foreach (string gone in hoursLeft.Keys.Where(que => hoursLeft[que] == 0).ToList())
                    {
                        model.Forget(Q(gone));
                        DropDeadlines(gone);
                    }

                    break;
                case 1:
                    store.Update(Q(at), old => old is FactMap ? Expiry.WithoutDeadlines(old) : fact);
                    model.Remember(Q(at), model.Recall(Q(at)) as FactMap ?? fact, force: false);
                    break;
                default:
                    int hours = random.Next(3);
                    store.Remember(Q(at), fact, lifetime: hours == 0 ? default : new Lifetime(TimeSpan.FromHours(hours)));
                    model.Remember(Q(at), fact, force: false);
                    DropDeadlines(at);
                    if (hours > 0)
                    {
                        hoursLeft[at] = hours;
                    }

                    break;
            }

            string Text(Fact? all) => $"seed {seed}, step {step}: {Show(all is { IsEmptyMap: true } ? null : all)}";
            using var cursor = Cursor.Open(Tx, store.Mounts, Q("m"), spooled: true);
            Assert.Equal(Text(model.Recall(Q("m"))), Text(store.Recall(Q("m"))));
            Assert.Equal(Text(model.Recall(Q("m"))), Text(TreeBuilder.Build(cursor.Walk)));
        }
    }
}
