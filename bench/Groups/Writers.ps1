# Processes that write to one Sqlite file without a pause. All count their writes in the same three seconds, which begin when
# .NET has finished optimizing PowerShell's code in each of them.
function Measure-Writer([int] $Count) {
    $start = [datetime]::UtcNow.AddSeconds(3 + 3 * $Count).Ticks
    $script = "Import-Module '$ModulePath'; `$n = `$counted = 0
        while ((`$since = [datetime]::UtcNow.Ticks - $start) -lt 3e7) { Set-Memory n,`$PID (++`$n); `$counted += `$since -gt 0 }
        `$counted"
    $invoke = "${function:Invoke-Fresh}"
    1..$Count | ForEach-Object -ThrottleLimit $Count -Parallel { [int] (& ([scriptblock]::Create($using:invoke)) $using:script) }
}

$one, $four = (Measure-Writer 1), (Measure-Writer 4 | Measure-Object -Sum -Minimum)
$work = 'a write among four busy writers; the slowest had {0:0}% of the turns' -f (100 * $four.Minimum / $four.Sum)
Write-Row $work (3 / $four.Sum) 'one writer' (3 / $one) 1.2x Format-Time
