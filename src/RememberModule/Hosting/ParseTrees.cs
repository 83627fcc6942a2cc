using System.Management.Automation.Language;

namespace RememberModule.Hosting;

/// <summary>Questions about a parse tree.</summary>
internal static class ParseTrees
{
    /// <summary>The nodes of one kind, other than those in inner script blocks.</summary>
    public static IEnumerable<T> All<T>(this Ast ast)
        where T : Ast => ast.FindAll(node => node is T, searchNestedScriptBlocks: false).Cast<T>();

    /// <summary>A node and all that it lies in, from the inside out.</summary>
    public static IEnumerable<Ast> Outwards(this Ast ast)
    {
        for (var node = ast; node is not null; node = node.Parent)
        {
            yield return node;
        }
    }

    /// <summary>The name of a variable, without a scope such as <c>script:</c>.</summary>
    public static string Name(this VariableExpressionAst variable) => variable.VariablePath.UserPath.Split(':')[^1];

    public static bool IsVariable(this Ast ast, params string[] names) =>
        ast is VariableExpressionAst variable && names.Contains(variable.Name(), StringComparer.OrdinalIgnoreCase);

    /// <summary>A function's script block has the whole definition as its tree.</summary>
    public static ScriptBlockAst Body(this Ast block) => block as ScriptBlockAst ?? ((FunctionDefinitionAst)block).Body;
}
