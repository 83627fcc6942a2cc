namespace RememberModule.Hosting;

/// <summary>A command's progress. Work that ends within a second shows none.</summary>
internal sealed class ProgressBar(PSCmdlet command)
{
    private const int FirstAfterMilliseconds = 1000;
    private const int EveryMilliseconds = 200;

    private readonly int _thread = Environment.CurrentManagedThreadId;
    private long _due = Environment.TickCount64 + FirstAfterMilliseconds;
    private ProgressRecord? _shown;

    public void Show(Func<string> status)
    {
        if (Environment.TickCount64 >= _due && Environment.CurrentManagedThreadId == _thread)
        {
            string activity = command.MyInvocation.MyCommand.Name;
            _shown = new ProgressRecord(GetHashCode() & int.MaxValue, activity, Printable.Text(status()));
            command.WriteProgress(_shown);
            _due = Environment.TickCount64 + EveryMilliseconds;
        }
    }

    public void Remove()
    {
        if (_shown is not null && !command.Stopping)
        {
            _shown.RecordType = ProgressRecordType.Completed;
            command.WriteProgress(_shown);
        }
    }
}
