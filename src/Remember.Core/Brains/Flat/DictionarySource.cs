using System.Collections;
using System.Collections.Specialized;
using System.Globalization;
using FlatRow = System.Collections.Generic.KeyValuePair<string, string?>;

namespace Remember.Core.Brains;

/// <summary>A dictionary, or the NameValueCollection of a query string. Its owner may change it between calls.</summary>
internal sealed class DictionarySource(BrainOptions options) : IFlatSource
{
    private readonly object _collection = options["Dictionary"] is (IDictionary or NameValueCollection) and var collection
        ? collection
        : throw Errors.InvalidOption(
            "The Flat brain needs the option Dictionary, with a dictionary or a NameValueCollection. "
            + "Or give the path of a SQLite file, with the options Table, KeyColumn and ValueColumn.");

    public string? Location => null;

    public string? LockName => null;

    public IFlatAccess Open(ICaller caller, bool forWriting, TimeSpan timeout) => new Access(_collection);

    private sealed class Access(object collection) : IFlatAccess
    {
        private IReadOnlyList<FlatRow> _staged = [];

        public IReadOnlyList<FlatRow> ReadAll()
        {
            lock (collection)
            {
                if (collection is NameValueCollection names)
                {
                    return [.. names.AllKeys.OfType<string>().Select(name => new FlatRow(name, names[name]))];
                }

                var map = (IDictionary)collection;
                return [.. map.Keys.Cast<object>().Select(key => new FlatRow(Text(key)!, Text(map[key])))];
            }
        }

        public void Stage(IReadOnlyList<FlatRow> changes) => _staged = changes;

        public void Commit()
        {
            try
            {
                lock (collection)
                {
                    foreach (var change in _staged)
                    {
                        Apply(change);
                    }
                }
            }
            catch (Exception error) when (error is NotSupportedException or ArgumentException)
            {
                throw Errors.BrainFailed("Flat", $"writing to its {collection.GetType().Name}", error);
            }
        }

        public void Dispose()
        {
        }

        private static string? Text(object? value) => value switch
        {
            null => null,
            IEnumerable and not string => throw Errors.NotSupported(
                "Flat", $"read the {value.GetType().Name} in its dictionary as text", "For nested data, use a Memory brain."),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };

        private void Apply(FlatRow change)
        {
            switch (collection, change.Value)
            {
                case (NameValueCollection names, null):
                    names.Remove(change.Key);
                    break;
                case (NameValueCollection names, { } text):
                    names[change.Key] = text;
                    break;
                case (IDictionary map, null):
                    map.Remove(KeyIn(map, change.Key));
                    break;
                case (IDictionary map, { } text):
                    map[KeyIn(map, change.Key)] = text;
                    break;
            }
        }

        /// <summary>A dictionary may hold the name 42 under a number.</summary>
        private static object KeyIn(IDictionary map, string name) =>
            map.Contains(name) ? name : map.Keys.Cast<object>().FirstOrDefault(key => Text(key) == name) ?? name;
    }
}
