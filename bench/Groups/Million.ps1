# Single calls on a large store, beside the same on a small one. Keys are taken at random.
$loops = [ordered] @{
    'get'       = { param($on) foreach ($i in 1..200) { Get-Memory map, "key$($on.Random.Next($on.Size))" -Store $on.Store } }
    'set'       = {
        param($on)
        foreach ($i in 1..200) { Set-Memory map, "key$($on.Random.Next($on.Size))" $on.Random.Next() -Store $on.Store }
    }
    'append'    = { param($on) foreach ($i in 1..200) { Add-Memory list $i -Store $on.Store } }
    'pop-first' = { param($on) foreach ($i in 1..200) { Pop-Memory list -First -Store $on.Store } }
}

# Between rounds, and outside the timing, each list is brought back to its size.
$restore = @{
    'append'    = { foreach ($on in $large, $small) { Invoke-MemoryTransaction -Store $on.Store { & $loops['pop-first'] $on } } }
    'pop-first' = { foreach ($on in $large, $small) { 1..200 | Add-Memory list -Store $on.Store } }
}

foreach ($brain in 'Sqlite', 'Memory') {
    $large, $small = foreach ($size in 1000000, 1000) {
        $store = $brain -eq 'Sqlite' ? (New-MemoryStore Sqlite $Scratch/keys$size.db) : (New-MemoryStore Memory)
        $map = [Collections.Generic.Dictionary[string, int]]::new()
        for ($i = 0; $i -lt $size; $i++) { $map["key$i"] = $i }
        Set-Memory map $map -Store $store
        Set-Memory list (1..$size) -Store $store
        @{ Store = $store; Size = $size; Random = [Random]::new(1) }
    }
    foreach ($call in $loops.GetEnumerator()) {
        Compare-Work "$brain $($call.Key), among 1,000,000" { & $call.Value $large } 'among 1,000' {
            & $call.Value $small
        } 2x -Calls 200 -Between $restore[$call.Key]
    }
    $large.Store, $small.Store | Close-MemoryStore
}

# The same loop runs first on a Memory store, since any loop at all grows PowerShell's own heap.
$loop = {
    foreach ($key in (1..10000).ForEach{ "key$($_ * 97)" }) {
        Set-Memory map, $key -1 -Store $store
        $null = Get-Memory map, $key -Store $store
    }
}
$run = Measure-Fresh "`$store = New-MemoryStore Memory; $loop" "`$store = New-MemoryStore Sqlite '$Scratch/keys1000000.db'; $loop"
Write-Row 'memory added by 20,000 calls on that Sqlite store' $run.Megabytes 'a fixed budget' 50 1x Format-Size
