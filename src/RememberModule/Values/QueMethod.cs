namespace RememberModule.Values;

/// <summary>A method that takes a que, as the commands do.</summary>
internal static class QueMethod
{
    /// <summary>Runs the call with the que that was given, unless that is null.</summary>
    public static void Run(object? que, string method, Action<Que> call) => MethodCall.Run(que, () =>
    {
        if (Ques.OfMethod(que, method) is { } at)
        {
            call(at);
        }
    });

    /// <inheritdoc cref="Run(object?, string, Action{Que})"/>
    public static T? Run<T>(object? que, string method, Func<Que, T> call)
    {
        T? result = default;
        Run(que, method, at => { result = call(at); });
        return result;
    }
}
