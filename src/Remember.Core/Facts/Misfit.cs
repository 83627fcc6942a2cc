namespace Remember.Core.Facts;

/// <summary>
/// Stands for a setting that cannot be used, such as text where the default is a number. Reading it is an error, but the
/// other settings can be read, and it can be replaced.
/// </summary>
/// <param name="message">It names the variable or the file. It leaves out the value, which may be a password.</param>
internal sealed class Misfit(string message) : Scalar(message)
{
    public MemoryException Error => new(ErrorId.InvalidValue, (string)Value!);

    /// <summary>For a file with a line such as <c>port=80</c>, which is valid YAML, but one piece of text.</summary>
    public static Misfit WithoutKeys(string what) =>
        new($"{what} has no keys. Write each setting as key: value, with a space after the colon.");

    /// <summary>Gives the fact back, unless there is a misfit in it.</summary>
    public static Fact? Refuse(Fact? fact)
    {
        foreach (var (_, child) in fact?.Children ?? [])
        {
            Refuse(child);
        }

        return fact is Misfit misfit ? throw misfit.Error : fact;
    }
}
