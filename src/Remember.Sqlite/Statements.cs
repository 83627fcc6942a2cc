using SQLitePCL;

namespace Remember.Sqlite;

/// <summary>Moves single values to and from a prepared statement.</summary>
internal static class Statements
{
    /// <summary>Binds $1, $2 and so on, as far as the statement has them. The result code is not OK if any failed.</summary>
    public static int Bind(this sqlite3_stmt statement, ReadOnlySpan<object?> arguments)
    {
        int result = raw.SQLITE_OK;
        for (int i = 0; i < arguments.Length && result == raw.SQLITE_OK; i++)
        {
            int place = raw.sqlite3_bind_parameter_index(statement, $"${i + 1}");
            result = (place == 0 ? null : arguments[i]) switch
            {
                null => raw.SQLITE_OK,
                string text => raw.sqlite3_bind_text(statement, place, text),
                byte[] bytes => raw.sqlite3_bind_blob(statement, place, bytes),
                var number => raw.sqlite3_bind_int64(statement, place, (long)number),
            };
        }

        return result;
    }

    /// <summary>Each column as a string, as bytes or as a long. A null is 0.</summary>
    public static object[] Values(sqlite3_stmt row)
    {
        object[] values = new object[raw.sqlite3_column_count(row)];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = raw.sqlite3_column_type(row, i) switch
            {
                raw.SQLITE_TEXT => row.TextAt(i)!,
                raw.SQLITE_BLOB => raw.sqlite3_column_blob(row, i).ToArray(),
                _ => (object)raw.sqlite3_column_int64(row, i),
            };
        }

        return values;
    }
}
