# Processes that write to one Sqlite file without a pause. Each counts its writes in the same three seconds.
function Measure-Writer([int] $Count) {
    $start = [datetime]::UtcNow.AddSeconds(2 + $Count).Ticks
    $script = "Import-Module '$ModulePath'; `$n = 0; `$counted = 0
        while ((`$since = [datetime]::UtcNow.Ticks - $start) -lt 3e7) { Set-Memory n,`$PID (++`$n); `$counted += `$since -gt 0 }
        `$counted"
    $invoke = "${function:Invoke-Fresh}"
    1..$Count | ForEach-Object -ThrottleLimit $Count -Parallel {
        [int] (& ([scriptblock]::Create($using:invoke)) $using:script)
    } | Measure-Object -Sum -Minimum
}

$runs = 1..3 | ForEach-Object { @{ One = Measure-Writer 1; Four = Measure-Writer 4 } }
$four, $one = (Get-Median $runs.Four.Sum), (Get-Median $runs.One.Sum)
$share = [int] (100 * (Get-Median $runs.Four.Minimum) / $four)
$work = "a write among four busy writers, the slowest with $share% of the turns"
Write-Row $work (3 / $four) 'one writer' (3 / $one) 1.2x Format-Time
