# Short scripts, from the start of PowerShell to its end. The module is on PSModulePath, and loads itself.
$modules = New-Item $Scratch/modules -ItemType Directory
$null = New-Item $modules/RememberModule -ItemType ($IsWindows ? 'Junction' : 'SymbolicLink') -Target (Split-Path $ModulePath)
$env:PSModulePath = $modules.FullName, $env:PSModulePath -join [IO.Path]::PathSeparator

function Compare-Start([string] $Work, [int] $Count, [string] $AtMost) {
    $hosts = [ordered] @{}
    foreach ($record in New-Host $Count) { $hosts[$record.Name] = $record }
    Set-Memory host $hosts
    Close-MemoryStore
    $json = "'$Scratch/state.json'"
    ConvertTo-Json $hosts -Compress | Set-Content $Scratch/state.json
    Compare-Work $Work {
        Invoke-Fresh 'Get-Memory host,host1,Name; Update-Memory host,host1,Round { $_++ }; Set-Memory host,host1,Seen (Get-Date)'
    } 'the same with a JSON file' {
        Invoke-Fresh ("`$all = Get-Content $json -Raw | ConvertFrom-Json -AsHashtable; `$all.host1.Name; `$all.host1.Round++; " +
            "`$all.host1.Seen = Get-Date; ConvertTo-Json `$all -Compress | Set-Content $json")
    } $AtMost
}

Compare-Start 'start pwsh, get, update and set, with one record' 1 1.15x
Compare-Start 'the same among 1,000 records' 1000 0.7x
