# A tour in a scratch store: one process runs two jobs, of which one fails, and a second one sees what happened.
param([string] $Folder = "$PSScriptRoot/../docs/commands", [switch] $Second)
$ErrorActionPreference = 'Stop'
Import-Module $PSScriptRoot/../RememberModule.psd1

function Show-Step([scriptblock] $Step) {
    $first, $rest = "$Step".Trim() -split '\r?\n'
    "`nPS> $first"
    foreach ($line in $rest) { $line -replace '^ {8}', '>>  ' }
    $shown = & $Step | Out-String -Width 80
    if ($shown) { $shown.Trim("`r", "`n") }
}

if ($Second) {
    "`n--- Process $PID takes over."
    Show-Step { Get-MemoryJob }
    Show-Step { (Get-Memory file).Count }
    Show-Step { Remove-Memory file -When { $_.small } }
    Show-Step { Set-Location Memory:\file; Get-ChildItem | Select-Object -First 3 }
    Show-Step { Undo-Memory file; (Get-Memory file).Count }
    Show-Step { Set-Memory config,scan,small 4096 }
    Show-Step { Get-Content $env:REMEMBER_HOME/config.yaml }
    return
}

$usualHome = $env:REMEMBER_HOME
$env:REMEMBER_HOME = [IO.Directory]::CreateTempSubdirectory('remember-demo-').FullName
try {
    "--- Process $PID runs the night's jobs."
    Set-Content $env:REMEMBER_HOME/config.yaml @(
        '# Settings that a person may edit too.'
        'scan:'
        "  filter: '*.md'"
        '  small: 2048  # bytes'
    )
    Show-Step {
        Invoke-MemoryJob scan -LateAfter 26h {
            $scan = Get-Memory config,scan
            foreach ($file in Get-ChildItem $Folder -File -Filter $scan.filter) {
                Set-Memory file,$file.Name ([ordered] @{
                    size    = $file.Length
                    small   = $file.Length -lt $scan.small
                    changed = $file.LastWriteTime
                })
            }
        }
    }
    Show-Step {
        try { Invoke-MemoryJob backup { throw 'The share is offline.' } }
        catch { "Without this catch, the script would end: $_" }
    }

    # Installed as a .NET tool, PowerShell runs as dotnet pwsh.dll.
    $pwsh = [Environment]::ProcessPath
    $prefix = @(if ((Get-Process -Id $PID).Name -eq 'dotnet') { "$PSHOME/pwsh.dll" })
    & $pwsh @prefix -NoProfile -File $PSCommandPath -Second
    if ($LASTEXITCODE) { throw 'The second process failed.' }
}
finally {
    Close-MemoryStore
    Remove-Item -LiteralPath $env:REMEMBER_HOME -Recurse
    $env:REMEMBER_HOME = $usualHome
}
