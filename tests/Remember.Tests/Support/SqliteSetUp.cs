using System.Runtime.CompilerServices;
using Remember.Sqlite;

namespace Remember.Tests;

internal static class SqliteSetUp
{
    /// <summary>The tests' own connections use the product's SQLite, which must be set up before any of them opens.</summary>
    [ModuleInitializer]
    public static void Run() => RuntimeHelpers.RunClassConstructor(typeof(SqliteLink).TypeHandle);
}
