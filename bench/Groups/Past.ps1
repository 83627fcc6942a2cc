# Reading the past and undoing, among many records of which a hundred have changed, beside the same among fewer.
function New-Inventory([int] $Count) {
    $store = New-MemoryStore Sqlite $Scratch/$Count.db
    Set-Memory job (New-Job $Count) -Store $store
    $then = Get-Date
    foreach ($i in 0..99) { Set-Memory job, "job$($i * $Count / 100)", tries -1 -Store $store }
    @{ Store = $store; Then = $then; Count = $Count }
}
$few, $many = (New-Inventory 10000), (New-Inventory 100000)
function Compare-Size([string] $Work, [scriptblock] $Block, [int] $Calls = 1) {
    Compare-Work "$Work, among 100,000 records" { & $Block $many } 'among 10,000' { & $Block $few } 2x -Calls $Calls
}

Compare-Size '`Compare-Memory -Since`' { param($on) Compare-Memory job -Since $on.Then -Store $on.Store }
Compare-Size '`Get-Memory -At` of one record' { param($on) Get-Memory job, job0 -At $on.Then -Store $on.Store }
Compare-Size 'remove a record and undo that' -Calls 20 {
    param($on)
    foreach ($i in 1..20) { Remove-Memory job, "job$($i * 400)" -Store $on.Store; Undo-Memory job -Store $on.Store }
}

# Compare-Object is quick only while both sides are in the same order.
$old = 1..10000 | ForEach-Object { [pscustomobject] @{ Name = "host$_"; os = 'linux'; cores = $_ } }
$same = 1..10000 | ForEach-Object { [pscustomobject] @{ Name = "host$_"; os = $_ % 100 ? 'linux' : 'bsd'; cores = $_ } }
$old | Set-Memory host -KeyBy Name
$new = $same | Get-Random -Shuffle -SetSeed 1
Compare-Work 'compare with 10,000 piped records in another order' { $new | Compare-Memory host -KeyBy Name } '`Compare-Object`' {
    Compare-Object $old $new -Property Name, os, cores
} 1/5 -Rounds 3

$million = New-Inventory 1000000
$few.Store, $many.Store, $million.Store | Close-MemoryStore
$env:DOTNET_GCHeapHardLimit = '0x10000000'
$large, $small = foreach ($on in $million, $many) {
    Measure-Fresh "`$store = New-MemoryStore Sqlite '$Scratch/$($on.Count).db'" (
        "if (@(Compare-Memory job -Since '$($on.Then.ToString('O'))' -Store `$store).Count -ne 100) { throw 'A wrong count.' }")
}
Write-Row '`-Since` among 1,000,000 records in a 256 MB heap' $large.Seconds 'among 100,000' $small.Seconds 2x Format-Time
