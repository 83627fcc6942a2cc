using System.Collections.ObjectModel;
using System.Management.Automation.Internal;

namespace RememberModule.Blocks;

/// <summary>
/// Runs the blocks that decide what is stored, and holds the one rule for their failure. A block fails if it throws, if an error
/// that it has not allowed reaches its error stream, if a program or script in it fails, or if break, continue or exit leaves it.
/// </summary>
/// <remarks>Watching costs about as much as a short block, so one instance can run its block many times.</remarks>
internal sealed class WatchedBlock : IDisposable
{
    public const string ForErrors = "ErrorActionPreference";

    private readonly ScriptBlock _block;
    private readonly ErrorWatch _errors;
    private readonly ExitCodeWatch _exitCodes;

    public WatchedBlock(ScriptBlock block)
    {
        var session = BlockScope.Of(block);
        (_block, _errors, _exitCodes) = (block, new ErrorWatch(block, session), new ExitCodeWatch(block, session));
    }

    /// <summary>Runs a block once.</summary>
    /// <param name="topic">Nothing, or the one value for <c>$_</c>, which is also the block's argument.</param>
    /// <param name="output">Keeps the output even if the block fails.</param>
    public static Collection<PSObject> Invoke(ScriptBlock block, object?[]? topic = null, BlockOutput? output = null)
    {
        using var watched = new WatchedBlock(block);
        return watched.Run(topic is [var value] ? [new("_", value)] : [], topic ?? [], output);
    }

    /// <param name="variables">Those to define in the block's scope.</param>
    public Collection<PSObject> Run(List<PSVariable> variables, object?[] args, BlockOutput? output = null)
    {
        variables.AddRange([new(ForErrors, ActionPreference.Stop), new(ExitCodeWatch.Preference, true)]);
        try
        {
            var result = output?.Invoke(_block, variables, args) ?? _block.InvokeWithContext(null, variables, args);
            return (_errors.TakeFailure() ?? _exitCodes.TakeFailure()) is { } failure
                ? throw ErrorRecords.EndingScript(failure)
                : result;
        }
        catch (RuntimeException error) when (ExitCodeWatch.IsExitCode(error))
        {
            ExitCodeWatch.AddAdvice(error.ErrorRecord);
            throw;
        }
        catch (ExitException exit) when (exit.Argument is not 0)
        {
            // The script ends with that code, which says that it failed.
            ScriptBlock.Create(@"Microsoft.PowerShell.Utility\Write-Error -ErrorRecord $args[0] -ErrorAction Continue")
                .InvokeWithContext(null, null, ErrorRecords.Failed(BlockErrors.LeftEarly("exit"), target: null));
            throw;
        }
        catch (FlowControlException flow) when (flow is LoopFlowException or ExitException)
        {
            throw BlockErrors.LeftEarly(flow is ExitException ? "exit" : flow is BreakException ? "break" : "continue");
        }
    }

    /// <summary>Runs code that is not the block's, such as a later command that gets its output.</summary>
    public void Unwatched(Action other)
    {
        _exitCodes.IsPaused = true;
        other();
        _exitCodes.IsPaused = false;
    }

    public void Dispose()
    {
        using (_errors)
        {
            _exitCodes.Dispose();
        }
    }

    /// <summary>Whether a block ended by its own fault, and not by Ctrl+C or a pipeline that stopped.</summary>
    public static bool IsFailure(Exception error) =>
        error is ExitException or not (PipelineStoppedException or FlowControlException);

    /// <summary>What to record of a failure.</summary>
    public static string Describe(Exception error) => OpenedValues.Mask(error is ExitException exit
        ? $"The block was left by 'exit {exit.Argument}'."
        : (error as IContainsErrorRecord)?.ErrorRecord?.ToString() ?? error.Message);

    /// <summary>The answer of a condition. Text such as 'False', from a CSV file, means what it says.</summary>
    public static bool IsTrue(Collection<PSObject> output) =>
        (output is [{ BaseObject: string text }] ? ScalarText.Truth(text) : null) ?? LanguagePrimitives.IsTrue(output);

    /// <summary>A block's output as a variable would hold it.</summary>
    public static object? AsResult(Collection<PSObject> output) => output.Count switch
    {
        0 => AutomationNull.Value,
        1 => output[0],
        _ => output.ToArray<object?>(),
    };
}
