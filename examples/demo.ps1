# The main job, in a scratch store: one process records the files of a folder as jobs, and a second one works on them.
param([string] $Folder = "$PSScriptRoot/../src/Remember.Core/Facts", [switch] $Second)
$ErrorActionPreference = 'Stop'
Import-Module $PSScriptRoot/../RememberModule.psd1

function Show-Step([scriptblock] $Step) {
    "`nPS> $("$Step".Trim())"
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
    Show-Step { Set-Memory config,scan,small 4096; Get-Content $env:REMEMBER_HOME/config.yaml }
    return
}

$usualHome, $env:REMEMBER_HOME = $env:REMEMBER_HOME, [IO.Directory]::CreateTempSubdirectory('remember-demo-').FullName
try {
    "--- Process $PID records the files of $((Get-Item $Folder).Name) as jobs."
    Set-Content $env:REMEMBER_HOME/config.yaml "# Settings that a person may edit too.`nscan:`n  filter: '*.cs'`n  small: 2048  # bytes"
    Show-Step { $scan = Get-Memory config,scan
    Get-ChildItem $Folder -File -Filter $scan.filter | ForEach-Object {
        $id = Update-Memory last { $_++ } -PassThru
        Set-Memory job,$id ([ordered] @{ file = $_.Name; size = $_.Length; changed = $_.LastWriteTime; done = $_.Length -lt $scan.small })
    } }

    $pwsh, $arguments = @([Environment]::ProcessPath; if ((Get-Process -Id $PID).Name -eq 'dotnet') { "$PSHOME/pwsh.dll" }; '-NoProfile', '-File')
    & $pwsh @arguments $PSCommandPath -Second
    if ($LASTEXITCODE) { throw 'The second process failed.' }
}
finally {
    Close-MemoryStore
    Remove-Item -LiteralPath $env:REMEMBER_HOME -Recurse
    $env:REMEMBER_HOME = $usualHome
}
