# Processes that write to one Sqlite file without a pause. All count their writes in the same two periods of three seconds:
# one soon after they start, while .NET is still optimizing PowerShell's code in each of them, and one after that.
function Measure-Writer([int] $Count) {
    $start = [datetime]::UtcNow.AddSeconds(2 + $Count).Ticks
    $script = "Import-Module '$ModulePath'; `$n = `$early = `$late = 0
        while ((`$since = [datetime]::UtcNow.Ticks - $start) -lt 13e7) {
            Set-Memory n,`$PID (++`$n); `$early += `$since -gt 0 -and `$since -lt 3e7; `$late += `$since -gt 10e7
        }
        `$early, `$late"
    $invoke = "${function:Invoke-Fresh}"
    1..$Count | ForEach-Object -ThrottleLimit $Count -Parallel {
        $early, $late = & ([scriptblock]::Create($using:invoke)) $using:script
        @{ Early = [int] $early; Late = [int] $late }
    }
}

$runs = 1..3 | ForEach-Object { @{ One = Measure-Writer 1; Four = Measure-Writer 4 } }
foreach ($period in 'Early', 'Late') {
    $four = $runs | ForEach-Object { $_.Four.$period | Measure-Object -Sum -Minimum }
    $all, $one = (Get-Median $four.Sum), (Get-Median $runs.One.$period)
    $work = 'a write among four busy writers, {0}; the slowest had {1:0}% of the turns' -f
    ($period -eq 'Early' ? 'just started' : 'after 15 s'), (100 * (Get-Median $four.Minimum) / $all)
    Write-Row $work (3 / $all) 'one writer' (3 / $one) 1.2x Format-Time
}
