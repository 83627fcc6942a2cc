# The main job, in a scratch store: one process records the files of a folder as jobs, and a second one works on them.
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
    Show-Step { (Get-Memory job).Count; Get-Memory job,1 }
    Show-Step { Update-Memory job,2 { $_.tries++; $_.done = $false } }
    Show-Step { Remove-Memory job -When { $_.done } }
    Show-Step { Set-Location Memory:\job; Get-ChildItem }
    Show-Step { Set-Location 2; Get-ChildItem }
    Show-Step { Get-Content tries }
    Show-Step { Set-Memory config,scan,small 4096 }
    Show-Step { Get-Content $env:REMEMBER_HOME/config.yaml }
    return
}

$usualHome = $env:REMEMBER_HOME
$env:REMEMBER_HOME = [IO.Directory]::CreateTempSubdirectory('remember-demo-').FullName
try {
    "--- Process $PID records the files of $((Get-Item $Folder).Name) as jobs."
    Set-Content $env:REMEMBER_HOME/config.yaml @(
        '# Settings that a person may edit too.'
        'scan:'
        "  filter: '*.md'"
        '  small: 2048  # bytes'
    )
    Show-Step {
        $scan = Get-Memory config,scan
        foreach ($file in Get-ChildItem $Folder -File -Filter $scan.filter) {
            $id = Update-Memory last { $_++ } -PassThru
            Set-Memory job,$id ([ordered] @{
                file    = $file.Name
                size    = $file.Length
                changed = $file.LastWriteTime
                done    = $file.Length -lt $scan.small
            })
        }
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
