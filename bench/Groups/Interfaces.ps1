# Work that would be slow if it went to the database for each entry.
$hosts = New-Host 500
$jobs = New-Job 2000
$next = [Random]::new(1)
foreach ($brain in 'Sqlite', 'Postgres') {
    if ($brain -eq 'Postgres' -and -not $env:REMEMBER_TEST_POSTGRES) {
        return Write-Skipped 'listing, copying and appending on Postgres' 'PostgreSQL is not installed'
    }
    Use-MemoryStore (New-Store $brain)
    $hosts | Set-Memory host -KeyBy Name
    $find = { Find-Memory host, ** }
    Compare-Work "``Get-MemoryItem -Recurse`` of 500 records, $brain" {
        Get-MemoryItem host -Recurse
    } '`Find-Memory`' $find 2x -Rounds 11

    # PowerShell itself takes most of the time that an item of any drive needs.
    $inMemory = New-MemoryStore Memory -Drive InMemory
    $hosts | Set-Memory host -KeyBy Name -Store $inMemory
    Compare-Work "``dir -Recurse`` of them, $brain" { Get-ChildItem Memory:/host -Recurse } 'the Memory brain' {
        Get-ChildItem InMemory:/host -Recurse
    } 2x -Rounds 5
    Compare-Work "``Show-Memory`` of them, $brain" { Show-Memory host } 'the Memory brain' {
        Show-Memory host -Store $inMemory
    } 2x -Rounds 5
    Close-MemoryStore $inMemory

    Set-Memory job $jobs
    $hive = Get-MemoryHive
    Compare-Work "``COPY_ONTO`` of 2,000 small records, $brain" { $hive.job.COPY_ONTO($hive.HIVE($next.Next())) } '`Copy-Item`' {
        Copy-Item Memory:/job "Memory:/$($next.Next())" -Recurse
    } 2x -Rounds 7

    Compare-Work "pipe 50,000 values to ``Add-Memory``, $brain" { 1..50000 | Add-Memory log } 'to `Set-Memory`' {
        1..50000 | Set-Memory list, $next.Next()
    } 1.5x -Rounds 3

    Compare-Work "a set among 1,000 in one transaction, $brain" {
        Invoke-MemoryTransaction { foreach ($i in 1..1000) { Set-Memory n, $i $next.Next() } }
    } 'a set by itself' { foreach ($i in 1..100) { Set-Memory n, $i $next.Next() } } 0.5x -Calls 1000 -BaselineCalls 100 -Rounds 7

    $append = {
        $list, $count = $next.Next(), $args[0]
        Invoke-MemoryTransaction { foreach ($i in 1..$count) { Add-Memory log$list $i } }
    }
    Compare-Work "10,000 times ``Add-Memory`` in one transaction, $brain" { & $append 10000 } '1,000 times' {
        & $append 1000
    } 12x -Rounds 3

    $unique = { $list = $next.Next(); foreach ($i in 1..$args[0]) { Add-Memory seen, $list "id$i" -Unique } }
    Compare-Work "2,000 times ``Add-Memory -Unique``, $brain" { & $unique 2000 } '200 times' { & $unique 200 } 15x -Rounds 3
}
