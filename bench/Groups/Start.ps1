# A script that starts, reads one key and ends, beside one that only starts and ends.
Set-Memory key 1
Close-MemoryStore
Set-Content $Scratch/state.json '{ "key": 1 }'
$ours = { Invoke-Fresh "Import-Module '$ModulePath'; Get-Memory key" }
Compare-Work 'start pwsh, import, read one key' $ours 'starting pwsh' { Invoke-Fresh 1 } 1.45x -Rounds 31
Compare-Work '… the same' $ours 'starting pwsh and reading a JSON file' {
    Invoke-Fresh "(Get-Content '$Scratch/state.json' -Raw | ConvertFrom-Json).key"
} 1x -Rounds 15
