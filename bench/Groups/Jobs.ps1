# What a queue adds to each item, what a step costs in a large transaction, and what a job and its report cost.
$next = [Random]::new(1)
function Compare-Queue([string] $Brain) {
    Set-Memory short, todo (1..1000)
    Set-Memory long, todo (1..100000)

    # A worker ends at its first output, so each call runs a hundred items. The queue is topped up between calls.
    $run = { param($que) $count = @(0); Invoke-MemoryQueue $que { if (++$count[0] -eq 100) { $_ } } | Select-Object -First 1 }
    $refill = { foreach ($que in 'short', 'long') { 1..100 | Add-Memory $que, todo } }
    Compare-Work "an empty queue item, $Brain" { & $run short } '`Set-Memory`' {
        foreach ($i in 1..100) { Set-Memory job, $i "$($next.Next())" }
    } 3x -Calls 100 -Between { 1..100 | Add-Memory short, todo }
    Compare-Work '… with 100,000 waiting' { & $run long } '1,000 waiting' { & $run short } 1.2x -Calls 100 -Between $refill
}

Compare-Queue Sqlite

function Invoke-Step([int] $Count) {
    $run = $next.Next()
    Invoke-MemoryTransaction { foreach ($i in 1..$Count) { Invoke-MemoryOnce step, $run, $i { 1 } } }
}
Compare-Work 'a run-once step among 1,000 in a transaction' { Invoke-Step 1000 } 'among 100' {
    Invoke-Step 100
} 1.2x -Calls 1000 -BaselineCalls 100 -Rounds 3

function Compare-Job([string] $Brain) {
    Compare-Work "an empty job, $Brain" { foreach ($i in 1..50) { Invoke-MemoryJob nightly { } } } '`Set-Memory`' {
        foreach ($i in 1..50) { Set-Memory job, $i "$($next.Next())" }
    } 10x -Calls 50
}

Compare-Job Sqlite
$alone, $beside = 'alone', 'beside' | ForEach-Object { New-MemoryStore Sqlite $Scratch/$_.db }
foreach ($part in 1..10) { Set-Memory data, $part (1..100000) -Store $beside }
foreach ($store in $alone, $beside) { foreach ($run in 1..200) { Invoke-MemoryJob job, ($run % 10) -Store $store { } } }
Compare-Work '`Get-MemoryJob` beside a million values' { Get-MemoryJob -Store $beside } 'beside none' {
    Get-MemoryJob -Store $alone
} 1.1x -Rounds 101

if ($env:REMEMBER_TEST_POSTGRES) {
    $server = @{ ConnectionString = $env:REMEMBER_TEST_POSTGRES; Namespace = 'jobs' }
    Use-MemoryStore (New-MemoryStore Postgres -Option $server)
    Compare-Queue Postgres
    Compare-Job Postgres
}
else { Write-Skipped 'an empty queue item, Postgres' 'PostgreSQL is not installed' }
