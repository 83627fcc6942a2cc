# Many records in Sqlite: one field among them, and all at once.
Use-MemoryStore (New-MemoryStore Sqlite $Scratch/bulk.db)
$jobs = New-Job 1000
Set-Memory job $jobs
ConvertTo-Json $jobs | Set-Content $Scratch/jobs.json
Compare-Work 'change one field among 1,000 records' {
    foreach ($i in 1..500) { Update-Memory job, job500, tries { $_++ } }
} 'read, change and write a JSON file' {
    foreach ($i in 1..10) {
        $all = Get-Content $Scratch/jobs.json -Raw | ConvertFrom-Json
        $all.job500.tries++
        ConvertTo-Json $all | Set-Content $Scratch/jobs.json
    }
} 1/40 -Calls 500 -BaselineCalls 10 -Rounds 11

$jobs = New-Job 100000
Compare-Work 'store 100,000 records' {
    $store = New-MemoryStore Sqlite "$Scratch/$(New-Guid).db"
    Set-Memory job $jobs -Store $store
    Close-MemoryStore $store
} 'ConvertTo-Json to a file' { ConvertTo-Json $jobs | Set-Content $Scratch/jobs.json } 2x -Rounds 5

Use-MemoryStore (New-MemoryStore Sqlite $Scratch/all.db)
Set-Memory job $jobs
$jobs = $null
$recall, $recalling = { Get-Memory job }, 'recalling them'
$readJson = { Get-Content $Scratch/jobs.json -Raw | ConvertFrom-Json -AsHashtable }
Compare-Work 'recall them' $recall 'ConvertFrom-Json -AsHashtable' $readJson 0.4x -Rounds 5
Compare-Work 'filter them with Get-MemoryItem and Where-Object' {
    Get-MemoryItem job | Where-Object { $_.Value.tries -lt 1000 }
} 'the same on a JSON file' { (& $readJson).GetEnumerator() | Where-Object { $_.Value.tries -lt 1000 } } 1x -Rounds 5
Compare-Work 'take the first with Get-MemoryItem' {
    Get-MemoryItem job | Select-Object -First 1
} $recalling $recall 1/100 -Rounds 5
Compare-Work 'update their map to change one field' { Update-Memory job { $_.job5.tries++ } } $recalling $recall 2x -Rounds 5
Compare-Work 'rename their map, and rename it back' {
    Rename-Item Memory:/job renamed
    Rename-Item Memory:/renamed job
} $recalling $recall 1/3 -Rounds 5
