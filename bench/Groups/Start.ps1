# A script that starts, reads one key of the default store and ends, beside one that only starts and ends.
Set-Memory key 1
Close-MemoryStore
Compare-Work 'start pwsh, import, read one key' {
    Invoke-Fresh "Import-Module '$ModulePath'; Get-Memory key"
} 'starting pwsh' { Invoke-Fresh 1 } 1.3x -Rounds 41
