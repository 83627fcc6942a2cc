# Many records: one field among them, and all at once.
Use-MemoryStore (New-MemoryStore Sqlite $Scratch/bulk.db)

$jobs = New-Job 1000
Set-Memory job $jobs
ConvertTo-Json $jobs | Set-Content $Scratch/jobs.json
Compare-Work 'change one field among 1,000 jobs' {
    foreach ($i in 1..500) { Update-Memory job, job500, tries { $_++ } }
} 'read, change and write a JSON file' {
    foreach ($i in 1..10) {
        $all = Get-Content $Scratch/jobs.json -Raw | ConvertFrom-Json
        $all.job500.tries++
        ConvertTo-Json $all | Set-Content $Scratch/jobs.json
    }
} 1/40 -Calls 500 -BaselineCalls 10

$jobs = New-Job 100000
Compare-Work 'store 100,000 records' {
    $store = New-MemoryStore Sqlite "$Scratch/$(New-Guid).db"
    Set-Memory job $jobs -Store $store
    Close-MemoryStore $store
} Export-Clixml { Export-Clixml $Scratch/jobs.xml -InputObject $jobs } 1/2 -Rounds 5

Set-Memory job $jobs
Compare-Work 'recall 100,000 records' { Get-Memory job } Import-Clixml { Import-Clixml $Scratch/jobs.xml } 1/2 -Rounds 5
