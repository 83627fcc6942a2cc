using System.Text.RegularExpressions;

namespace Remember.Core.Brains;

/// <summary>
/// A que as one name, with dots between the keys. A dot in a key is written %2e. A percent sign is written %25 only
/// where it would be mistaken for one of those two, so that names which other programs wrote mean what they say.
/// </summary>
internal static partial class DottedNames
{
    public static string Join(IEnumerable<string> keys) =>
        string.Join('.', keys.Select(key => NeedsEscape().Replace(key, found => found.Value == "." ? "%2e" : "%25")));

    public static Que Split(string name) =>
        new(Array.ConvertAll(name.Split('.'), key => Escape().Replace(key, found => found.Value == "%25" ? "%" : ".")));

    [GeneratedRegex(@"\.|%(?=2[5eE])")]
    private static partial Regex NeedsEscape();

    [GeneratedRegex("%2[5eE]")]
    private static partial Regex Escape();
}
