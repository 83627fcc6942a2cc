# What keeping a history costs, beside the same work with it off.
$on = New-MemoryStore Sqlite $Scratch/on.db
$off = New-MemoryStore Sqlite $Scratch/off.db -Option @{ History = 0 }
$keys, $next = (1..100).ForEach{ "key$_" }, [Random]::new(1)

$set = { foreach ($key in $keys) { Set-Memory job, $key "$($next.Next())" -Store $args[0] } }
$get = { foreach ($round in 1..10) { foreach ($key in $keys) { Get-Memory job, $key -Store $args[0] } } }
Compare-Work 'Sqlite set, history on' { & $set $on } 'history off' { & $set $off } 1.2x -Calls 100 -Rounds 51
Compare-Work 'Sqlite get, history on' { & $get $on } 'history off' { & $get $off } 1.1x -Calls 1000

# With the history off the rows are deleted, as release 1.0 does.
$jobs = New-Job 100000
$fill = { $on, $off | ForEach-Object { Set-Memory big $jobs -Store $_ } }
& $fill
Compare-Work 'remove 100,000 records, history on' { Remove-Memory big -Store $on } 'history off' {
    Remove-Memory big -Store $off
} 1x -Rounds 3 -Between $fill

$new = {
    $store = New-MemoryStore Sqlite "$Scratch/$(New-Guid).db" -Option @{ History = $args[0] }
    Set-Memory job $jobs -Store $store
    Close-MemoryStore $store
}
Compare-Work 'store 100,000 records, history on' { & $new 600 } 'history off' { & $new 0 } 1.2x -Rounds 3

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
$on, $off, $few, $many | Close-MemoryStore
