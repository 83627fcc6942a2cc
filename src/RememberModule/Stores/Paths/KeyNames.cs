using System.Text;

namespace RememberModule.Stores;

/// <summary>Spells a key as one name in a path, and reads it back. Every key has a name, and no name has a wildcard.</summary>
internal static class KeyNames
{
    private const string Empty = "%empty";

    public static string Escape(string key)
    {
        StringBuilder? name = null;
        for (int i = 0; i < key.Length; i++)
        {
            if (!IsReserved(key, i))
            {
                name?.Append(key[i]);
                continue;
            }

            name ??= new StringBuilder().Append(key, 0, i);
            foreach (byte part in Encoding.UTF8.GetBytes(key, i, 1))
            {
                name.Append('%').Append(Convert.ToHexString([part]));
            }
        }

        return name?.ToString() ?? (key.Length == 0 ? Empty : key);
    }

    /// <summary>A percent sign that starts no escape is itself, so that a name such as 50% can be typed as it is.</summary>
    public static string Unescape(string name) =>
        name.Equals(Empty, StringComparison.OrdinalIgnoreCase) ? "" : Uri.UnescapeDataString(name);

    private static bool IsReserved(string key, int position) => key[position] switch
    {
        '%' or '/' or '\\' or ':' or '*' or '?' or '[' or ']' or '`' => true,
        '.' => key is "." or "..",
        '~' => key.Length == 1,
        ' ' => position == 0 || position == key.Length - 1,
        var other => Printable.IsControl(other),
    };
}
