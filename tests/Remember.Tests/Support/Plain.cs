using System.Globalization;
using Microsoft.Data.Sqlite;

namespace Remember.Tests;

/// <summary>Short ways to write ques, facts and options in a test.</summary>
internal static class Plain
{
    /// <summary>Room for about two fields.</summary>
    public const int TinyRecordLimit = 20;

    /// <summary>Keys parted by commas; the empty string is the root.</summary>
    public static Que Q(string keys) => keys.Length == 0 ? Que.Root : new Que(keys.Split(','));

    public static Fact F(object? value) => value as Fact ?? new Scalar(value);

    public static FactMap Map(params (string Key, object? Value)[] pairs) =>
        new([.. pairs.Select(pair => new Pair(pair.Key, F(pair.Value)))], caseSensitive: false);

    public static FactList List(params object?[] elements) => new([.. elements.Select(F)]);

    public static BrainOptions Options(TimeProvider? time = null, params (string Name, object? Value)[] given)
    {
        var options = new BrainOptions { Time = time ?? TimeProvider.System };
        foreach (var (name, value) in given)
        {
            options[name] = value;
        }

        return options;
    }

    /// <summary>A fact as one line, such as <c>{a:[1,'x'],b:null}</c>, so that a failed test shows the difference.</summary>
    public static string Show(Fact? fact) => fact switch
    {
        null => "missing",
        FactMap map => $"{{{string.Join(',', map.Children.Select(pair => $"{pair.Key}:{Show(pair.Value)}"))}}}",
        FactList list => $"[{string.Join(',', list.Elements.Select(Show))}]",
        Scalar { Value: null } => "null",
        Scalar { Value: string text } => $"'{text}'",
        _ => Convert.ToString(((Scalar)fact).Value, CultureInfo.InvariantCulture)!,
    };

    public static MemoryException Fails(ErrorId id, Action action)
    {
        var error = Assert.Throws<MemoryException>(action);
        Assert.True(id == error.Id, $"Expected {id}, got {error.Id}: {error.Message}");
        return error;
    }

    /// <summary>Runs SQL on a SQLite file as another program would.</summary>
    public static object? Sql(string file, string statement)
    {
        using var connection = new SqliteConnection($"Data Source={file};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(statement, connection);
        return command.ExecuteScalar();
    }

    /// <summary>Runs on a thread of its own, and so outside this thread's transaction.</summary>
    public static Task<T> Elsewhere<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static T FromElsewhere<T>(Func<T> work) => Elsewhere(work).GetAwaiter().GetResult();
}
