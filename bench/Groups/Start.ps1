# Short scripts, from the start of PowerShell to its end.
Set-Memory job @{ name = 'sync'; runs = 0 }
Close-MemoryStore
$json = "'$Scratch/state.json'"
Set-Content $Scratch/state.json '{ "job": { "name": "sync", "runs": 0 } }'
$import = "Import-Module '$ModulePath'"

Compare-Work 'start pwsh, import, get, update, set' {
    Invoke-Fresh "$import; Get-Memory job,name; Update-Memory job,runs { `$_++ }; Set-Memory job,last (Get-Date)"
} 'the same with a JSON file' {
    Invoke-Fresh ("`$all = Get-Content $json -Raw | ConvertFrom-Json -AsHashtable; `$all.job.name; `$all.job.runs++; " +
        "`$all.job.last = Get-Date; ConvertTo-Json `$all | Set-Content $json")
} 0.95x -Rounds 31
Compare-Work 'start pwsh, import, read one key' { Invoke-Fresh "$import; Get-Memory job,name" } 'starting pwsh' {
    Invoke-Fresh "'sync'"
} 1.2x -Rounds 31
