using NetArchTest.Rules;

namespace Remember.Tests;

/// <summary>Holds the compiled code to the rules in docs/architecture.md.</summary>
public sealed class RuleTests
{
    private static readonly string[] BrainProjects = ["Remember.Sqlite", "Remember.Postgres", "Remember.Yaml"];
    private static readonly string[] Projects = ["Remember.Core", "RememberModule", .. BrainProjects];

    [Fact]
    public void Facts_know_no_brain() => Assert.Empty(Users(
        "Remember.Core",
        name => name.StartsWith("Remember.Core.Facts.", StringComparison.Ordinal),
        "Remember.Core.Brains", "Remember.Core.Stores", "Remember.Core.History", "Remember.Core.Files"));

    [Fact]
    public void The_history_knows_no_store() => Assert.Empty(Users(
        "Remember.Core",
        name => name.StartsWith("Remember.Core.History.", StringComparison.Ordinal),
        "Remember.Core.Stores", "Remember.Core.Undo"));

    [Fact]
    public void Stores_know_no_undo() => Assert.Empty(Users(
        "Remember.Core", name => name.StartsWith("Remember.Core.Stores.", StringComparison.Ordinal), "Remember.Core.Undo"));

    [Fact]
    public void A_brain_knows_no_command()
    {
        Assert.All(
            BrainProjects.Append("Remember.Core"),
            project => Assert.Empty(Users(project, _ => true, "RememberModule", "System.Management.Automation")));
        Assert.Empty(Users(
            "RememberModule", name => name.Contains("Brain") && !name.Contains(".Commands."), "RememberModule.Commands"));
    }

    [Fact]
    public void Only_commands_give_hints() => Assert.Empty(Users(
        "RememberModule", name => !name.Contains(".Hints.") && !name.Contains(".Commands."), "RememberModule.Hints"));

    [Fact]
    public void Stores_know_no_provider() =>
        Assert.Empty(Users("RememberModule", name => name.Contains(".Stores."), "RememberModule.Provider"));

    [Fact]
    public void Only_MountWriter_writes_facts()
    {
        string[] writes = ["Put", "Add", "Append", "Rename", "Remove"];
        var writers =
            from project in Projects
            from type in Mono.Cecil.ModuleDefinition.ReadModule(PathOf(project)).GetTypes()
            where type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions).Any(instruction =>
                instruction.Operand is Mono.Cecil.MethodReference { DeclaringType.Name: nameof(IWriteSession) } called
                && writes.Contains(called.Name))
            where !type.IsInterface
            select type.FullName.Split('/')[0];

        Assert.Equal([typeof(MountWriter).FullName], writers.Distinct());
    }

    private static string PathOf(string project) =>
        Path.GetFullPath($"../../{project}/release/{project}.dll", AppContext.BaseDirectory);

    /// <summary>Those of some types that use any of the namespaces.</summary>
    private static IEnumerable<string> Users(string project, Func<string, bool> isChosen, params string[] namespaces)
    {
        var chosen = Types.FromFile(PathOf(project)).That().MeetCustomRule(type => isChosen(type.FullName));
        Assert.NotEmpty(chosen.GetTypes());
        return chosen.ShouldNot().HaveDependencyOnAny(namespaces).GetResult().FailingTypes
            .Select(type => $"{type.FullName}: {type.Explanation}");
    }
}
