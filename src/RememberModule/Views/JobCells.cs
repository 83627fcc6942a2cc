using static RememberModule.Views.Cells;

namespace RememberModule.Views;

/// <summary>The text of the default view of jobs. Red needs attention, and only repeats what the text says.</summary>
internal static class JobCells
{
    private const int LongestError = 200;

    public static string State(PSObject job) =>
        Text(Property(job, nameof(MemoryJob.State))) is var state && state is "Failed" or "Died" ? Red(state) : state;

    public static string Late(PSObject job) => Property(job, nameof(MemoryJob.Late)) is true ? Red("late") : "";

    public static string Duration(PSObject job) =>
        Property(job, nameof(MemoryJob.Duration)) is not TimeSpan span ? ""
        : span.TotalSeconds < 1 ? "<1 s"
        : Brief.Rounded(span);

    public static string Error(PSObject job) =>
        Printable.Text($"{Property(job, nameof(MemoryJob.Error))}".ReplaceLineEndings(" "), LongestError);
}
