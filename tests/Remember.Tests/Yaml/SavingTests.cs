namespace Remember.Tests.Yaml;

/// <summary>The option AutoSave, and the methods Save and Load.</summary>
public sealed class SavingTests : YamlTest
{
    private Store Manual => field ??= Open(("AutoSave", false));

    private ISaveable Saveable => (ISaveable)Manual.Brain;

    [Fact]
    public void Changes_wait_for_Save_which_keeps_what_was_edited_meanwhile()
    {
        Text = "a: 1 # one\n";
        Manual.Remember(Q("a"), F(2));
        Assert.Equal("a: 1 # one\n", Text);

        Text += "b: 1\n";
        Assert.Equal("{a:2}", Show(Manual.Recall(Que.Root)));
        Saveable.Save(Tx, null);

        Assert.Equal("a: 2 # one\nb: 1\n", Text);
        Assert.Equal("{a:2,b:1}", Show(Manual.Recall(Que.Root)));
    }

    [Fact]
    public void Load_drops_what_was_not_saved()
    {
        Manual.Remember(Q("a"), F(2));
        Assert.Empty(Scratch.Names());

        Text = "b: 1\n";
        Saveable.Load(Tx, null);

        Assert.Equal("{b:1}", Show(Manual.Recall(Que.Root)));
    }

    [Fact]
    public void Another_path_gets_a_copy_with_the_comments_and_can_be_loaded()
    {
        string copy = Scratch.File("copy.yaml");
        Text = "a: 1 # one\n";
        Manual.Remember(Q("a"), F(2));
        Saveable.Save(Tx, copy);
        Assert.Equal(("a: 1 # one\n", "a: 2 # one\n"), (Text, File.ReadAllText(copy)));

        ((ISaveable)Store.Brain).Load(Tx, copy);
        Assert.Equal("a: 2 # one\n", Text);
        Fails(ErrorId.StoreUnavailable, () => Saveable.Load(Tx, Scratch.File("typo.yaml")));
    }

    [Fact]
    public void Save_overwrites_neither_an_invalid_file_nor_a_read_only_brain()
    {
        Manual.Remember(Q("a"), F(2));
        Text = "a: [\n";

        Fails(ErrorId.YamlInvalid, () => Saveable.Save(Tx, null));
        Fails(ErrorId.ReadOnlyBrain, () => ((ISaveable)Open(("AutoSave", false), ("ReadOnly", true)).Brain).Save(Tx, null));
        Assert.Equal("a: [\n", Text);
    }

    [Fact]
    public void Save_inside_a_transaction_writes_only_what_was_committed()
    {
        Manual.Remember(Q("a"), F(1));

        Assert.Throws<DivideByZeroException>(() => Manual.RunTransaction<int>(() =>
        {
            Manual.Remember(Q("a"), F(2));
            Saveable.Save(Tx, null);
            throw new DivideByZeroException();
        }));

        Assert.Equal("a: 1\n", Text);
    }
}
