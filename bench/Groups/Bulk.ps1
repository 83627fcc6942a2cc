# Many records in Sqlite, beside the same records in a JSON file.
$file = "$Scratch/hosts.json"
$hosts = New-Host 1000
$hosts | Set-Memory host -KeyBy Name
$write = { $hosts | ConvertTo-Json -Compress | Set-Content $file }
$read = { Get-Content $file -Raw | ConvertFrom-Json }
& $write
Compare-Work 'change one field among 1,000 records' {
    foreach ($i in 1..200) { Update-Memory host, host500, Round { $_++ } }
} 'read, change and write a JSON file' {
    $hosts = & $read
    $hosts[499].Round++
    & $write
} 1/40 -Calls 200 -BaselineCalls 1 -Rounds 11

$hosts = New-Host 20000
$load, $toFile = { $hosts | Set-Memory host -KeyBy Name }, '`ConvertTo-Json` to a file'
$renew = { Close-MemoryStore (Get-MemoryStore); Use-MemoryStore (New-Store) }
& $renew
Compare-Work 'pipe 20,000 records to `Set-Memory -KeyBy`' $load $toFile $write 1x -Rounds 9 -Between $renew

& $load
$path = (Get-MemoryBrain).Path
Close-MemoryStore
Write-Row 'their space on disk' ((Get-Item $path).Length / 1MB) 'that file' ((Get-Item $file).Length / 1MB) 1.5x Format-Size

Use-MemoryStore (New-MemoryStore Sqlite $path)
Compare-Work 'the same again, unchanged' $load $toFile $write 1.5x -Rounds 7
Compare-Work 'the same, with one field of each changed' $load $toFile $write 2x -Rounds 7 -Between {
    foreach ($record in $hosts) { $record.Round++ }
}
$hosts = $null

$recall = { Get-Memory host }
Compare-Work 'read them all' $recall '`ConvertFrom-Json`' $read 0.4x -Rounds 5
Compare-Work 'find 200 of them' { Find-Memory host, * -Where @{ Group = 'g7' } } '`ConvertFrom-Json`' $read 0.1x -Rounds 3
Compare-Work 'filter them with `Get-MemoryItem` and `Where-Object`' {
    Get-MemoryItem host | Where-Object Group -EQ g7
} 'the same on the JSON file' { & $read | Where-Object Group -EQ g7 } 1x -Rounds 3

$jobs = New-Job 100000
& $renew
Compare-Work 'store 100,000 records of three fields' { Set-Memory job $jobs } $toFile {
    ConvertTo-Json $jobs | Set-Content $file
} 2x -Rounds 9 -Between $renew

Set-Memory job $jobs
$jobs = $null
$recall, $recalling = { Get-Memory job }, 'reading them all'
Compare-Work 'take the first of those with `Get-MemoryItem`' {
    Get-MemoryItem job | Select-Object -First 1
} $recalling $recall 1/100 -Rounds 5
Compare-Work 'update their map to change one field' { Update-Memory job { $_.job5.tries++ } } $recalling $recall 2x -Rounds 5
Compare-Work 'rename their map, and rename it back' {
    Rename-Item Memory:/job renamed
    Rename-Item Memory:/renamed job
} $recalling $recall 1/3 -Rounds 5
