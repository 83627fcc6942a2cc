using System.Collections;
using System.Reflection;

namespace RememberModule.Stores;

/// <summary>Finds, checks and constructs the types that users write as brains.</summary>
internal static class BrainTypes
{
    private static readonly (string Name, int Parameters, string Signature, ErrorId Lacking)[] Methods =
    [
        ("Remember", 2, "Remember(que, fact)", ErrorId.BrainCannotRemember),
        ("Recall", 1, "[object] Recall(que)", ErrorId.BrainCannotRecall),
        ("Forget", 1, "Forget(que)", ErrorId.BrainCannotForget),
    ];

    public static bool IsLoadFailure(Exception error) =>
        error is FileNotFoundException or FileLoadException or BadImageFormatException or TypeLoadException;

    /// <summary>A type that the script can see, or one named with its assembly.</summary>
    public static Type Find(string given)
    {
        // As an argument without parentheses, [MyBrain] arrives as text.
        string name = given is ['[', .. var inner, ']'] ? inner : given;
        if (!name.Split(',')[0].Split('.', '+').All(IsIdentifier))
        {
            throw Errors.InvalidBrainName(given, BuiltInBrains.Names);
        }

        try
        {
            if (LanguagePrimitives.TryConvertTo<Type>(name, out var type))
            {
                return type;
            }

            if (name.Contains(',', StringComparison.Ordinal))
            {
                return Type.GetType(name, throwOnError: true, ignoreCase: true)!;
            }
        }
        catch (Exception error) when (IsLoadFailure(error) || error is ArgumentException)
        {
            throw new MemoryException(ErrorId.BrainNotFound, $"The brain {name} could not be loaded: {error.Message}", error);
        }

        throw Errors.BrainNotFound(name, BuiltInBrains.Names);
    }

    /// <summary>Checks for the three methods, on a type or as script methods of an object.</summary>
    public static void Check(Type type, PSObject? instance = null)
    {
        var methods = type.GetMethods(BindingFlags.Public | BindingFlags.Instance);
        foreach (var (name, parameters, signature, lacking) in Methods)
        {
            // A method of a PowerShell class returns nothing unless it declares a type.
            bool Fits(MethodInfo method) =>
                Is(method, name, parameters) && (name != "Recall" || method.ReturnType != typeof(void));

            if (instance?.Methods[name] is not PSScriptMethod && !Array.Exists(methods, Fits))
            {
                throw Errors.BrainCannot(lacking, type.Name, signature);
            }
        }
    }

    /// <summary>Whether a subclass of a built-in brain has its own version of any of the three methods.</summary>
    public static bool Overrides(Type type) => type.GetMethods().Any(method =>
        method.DeclaringType != typeof(StoreBrain) && Array.Exists(Methods, known => Is(method, known.Name, known.Parameters)));

    /// <summary>Calls the constructor that takes the options, or else the one that takes nothing.</summary>
    public static object Instantiate(Type type, BrainOptions options)
    {
        Check(type);
        object[] forms = [new Hashtable(options.Given.ToDictionary(), StringComparer.OrdinalIgnoreCase), options.Given];
        foreach (var constructor in type.GetConstructors())
        {
            if (constructor.GetParameters() is [var only] && Array.Find(forms, only.ParameterType.IsInstanceOfType) is { } form)
            {
                return UserBrain.Call(type.Name, "its constructor", () => constructor.Invoke([form]));
            }
        }

        var plain = type.GetConstructor([]) ?? throw Errors.InvalidOption(
            $"{type.Name} needs a constructor with no parameters, or with a hashtable of options. Or pass an instance.");
        UserBrain.RefuseOwnOptions(type.Name, options);
        return UserBrain.Call(type.Name, "its constructor", () => plain.Invoke([]));
    }

    private static bool Is(MethodInfo method, string name, int parameters) =>
        method.Name.Equals(name, StringComparison.OrdinalIgnoreCase) && method.GetParameters().Length == parameters;

    private static bool IsIdentifier(string part) =>
        part.Length > 0 && !char.IsDigit(part[0]) && part.All(c => char.IsLetterOrDigit(c) || c == '_');
}
