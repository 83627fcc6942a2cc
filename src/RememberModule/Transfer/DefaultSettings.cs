using Remember.Core.Transfer;

namespace RememberModule.Transfer;

/// <summary>The lowest layer of a tool's settings.</summary>
internal static class DefaultSettings
{
    /// <summary>A layer for a hashtable or for the path of a file. It is read now, so that a fault shows at once.</summary>
    public static Brain From(object given, SessionState session)
    {
        string? path = Ques.Unwrap(given) is string or FileInfo or PathInfo ? FilePaths.Resolve(session, $"{given}") : null;
        var facts = path is null ? FactBuilder.Build(given, Que.Root) : null;
        if (path is not null)
        {
            bool isJson = FileFormats.Of(path) == ".json";
            new ImportFile(path, Que.Root, caseSensitive: false) { Dates = isJson ? DateKind.String : null }
                .Read(walk => facts = TreeBuilder.Build(walk));
        }

        var map = facts is FactMap
            ? Refitting.WithCaseRule(Refitting.Portable(facts, Que.Root), Que.Root, caseSensitive: false)
            : throw Errors.InvalidOption("-Default takes a hashtable, or the path of a .psd1, .yaml or .json file with a map.");
        return new ComputedBrain("Default", () => path, _ => map);
    }
}
