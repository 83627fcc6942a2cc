using System.Text.RegularExpressions;
using NetArchTest.Rules;

namespace Remember.Tests;

/// <summary>Holds each project's folders to the layers that docs/architecture.md shows.</summary>
public sealed partial class LayerTests
{
    private static readonly string Repository = Path.GetFullPath("../../../..", AppContext.BaseDirectory);

    /// <param name="project">The project.</param>
    /// <param name="layers">Its folders, lowest first. Those joined by a plus lie side by side. A dot is its own folder.</param>
    [Theory]
    [InlineData("Remember.Core", "Keys Facts Errors Callers Rules Options Files Leases History Brains InMemory "
        + "ThreeMethods+Flat+Sql+Composites Stores Layers Undo Coordination+Hives+Transfer")]
    [InlineData("Remember.Yaml", "Rules Reading Json Documents Writing Files .")]
    [InlineData("Remember.Sqlite", ".")]
    [InlineData("Remember.Postgres", ".")]
    [InlineData("RememberModule", "Hosting Paths Conversion Secrets Blocks Brains Stores Views+Transfer "
        + "Provider+Completion+Parameters Commands/Bases Commands")]
    public void A_folder_uses_only_folders_beneath_it(string project, string layers)
    {
        var height = layers.Split(' ')
            .SelectMany((layer, place) => layer.Split('+').Select(folder => (folder, place)))
            .ToDictionary();
        var declared = TypesByFolder(Path.Join(Repository, "src", project));
        var types = Types.FromFile(Path.Join(Repository, "artifacts", "bin", project, "release", $"{project}.dll"));
        string[] FullNames(IEnumerable<string> names) =>
            [.. types.GetTypes().Where(type => names.Contains(type.Name.Split('`')[0]) && !type.FullName.Contains('/'))
                .Select(type => type.FullName)];

        Assert.Equal(height.Keys.Order(), declared.Select(folder => folder.Key).Order());
        Assert.All(declared, folder =>
        {
            string[] own = FullNames(folder);
            string[] forbidden = FullNames(
                declared.Where(other => other != folder && height[other.Key] >= height[folder.Key]).SelectMany(other => other));
            Assert.NotEmpty(own);
            var offenders = types.That().MeetCustomRule(type => own.Contains(type.FullName.Split('/')[0]))
                .ShouldNot().HaveDependencyOnAny(forbidden).GetResult().FailingTypes;
            Assert.Equal("", string.Join('\n', offenders.Select(type => $"{type.FullName}: {type.Explanation}")));
        });
    }

    private static ILookup<string, string> TypesByFolder(string project) => Directory
        .EnumerateFiles(project, "*.cs", SearchOption.AllDirectories)
        .SelectMany(file => Declaration().Matches(File.ReadAllText(file)), (file, match) => (file, Name: match.Groups[1].Value))
        .ToLookup(type => Path.GetRelativePath(project, Path.GetDirectoryName(type.file)!).Replace('\\', '/'), type => type.Name);

    [GeneratedRegex(@"^(?:internal|public) (?:\w+ )*(?:class|struct|interface|enum|record) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
