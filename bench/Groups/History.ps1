# What keeping a history costs, beside the same work with it off.
$on = New-MemoryStore Sqlite $Scratch/on.db
$off = New-MemoryStore Sqlite $Scratch/off.db -Option @{ History = 0 }
$keys, $next = (1..100).ForEach{ "key$_" }, [Random]::new(1)

$set = { foreach ($key in $keys) { Set-Memory job, $key "$($next.Next())" -Store $args[0] } }
$get = { foreach ($round in 1..10) { foreach ($key in $keys) { Get-Memory job, $key -Store $args[0] } } }
Compare-Work 'Sqlite set, history on' { & $set $on } 'history off' { & $set $off } 1.2x -Calls 100 -Rounds 51
Compare-Work 'Sqlite get, history on' { & $get $on } 'history off' { & $get $off } 1.1x -Calls 1000

# With the history off the rows are deleted.
$jobs = New-Job 100000
$fill = { $on, $off | ForEach-Object { Set-Memory big $jobs -Store $_ } }
& $fill
Compare-Work 'remove 100,000 records, history on' { Remove-Memory big -Store $on } 'history off' {
    Remove-Memory big -Store $off
} 1x -Rounds 3 -Between $fill
$jobs = $null

# Each round stores the same records again, with another value in one field of each.
$hosts = New-Host 20000
$load = { $hosts | Set-Memory $args[0] -KeyBy Name -Store $args[1] }
Compare-Work 'store 20,000 records, history on' { & $load (New-Guid) $on } 'history off' {
    & $load (New-Guid) $off
} 1.2x -Rounds 7
Compare-Work 'the same again, one field of each changed' { & $load host $on } 'history off' { & $load host $off } 1.5x `
    -Rounds 5 -Between { foreach ($record in $hosts) { $record.Round++ } }
$hosts = $null

$long, $short = 'long', 'short' | ForEach-Object { New-MemoryStore Sqlite $Scratch/$_.db -Option @{ Durability = 'Normal' } }
$fill = {
    $long, $short | ForEach-Object { Optimize-MemoryStore $_ -ClearHistory }
    foreach ($n in 1..3000) { Set-Memory n $n -Store $long }
    foreach ($n in 1..300) { Set-Memory n $n -Store $short }
}
& $fill
Compare-Work '3,000 undos in a row' { foreach ($n in 1..3000) { Undo-Memory n -Store $long } } '300' {
    foreach ($n in 1..300) { Undo-Memory n -Store $short }
} 12x -Rounds 3 -Between $fill

$few, $many = foreach ($count in 1000, 100000) {
    $store = New-MemoryStore Sqlite $Scratch/$count.db
    Invoke-MemoryTransaction -Store $store {
        foreach ($i in 1..10) { Set-Memory host, web1, os $i -Store $store }
        foreach ($i in 1..$count) { Set-Memory host, "other$($i % 1000)", os $i -Store $store }
    }
    $store
}
$latest = { foreach ($round in 1..100) { Get-MemoryHistory host, web1, os -First 10 -Store $args[0] } }
Compare-Work 'last ten changes of a que, among 100,000' { & $latest $many } 'among 1,000' { & $latest $few } 3x -Calls 100
$on, $off, $long, $short, $few, $many | Close-MemoryStore
