# Times the built module through its cmdlets, each row beside its baseline in the same run, and prints the ratios.
# build.ps1 calls this. -Name picks among the files of Groups/.
param([string] $Name = '*', [string] $Group)
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
. $PSScriptRoot/Harness.ps1

if (-not $Group) {
    '| work | ours | baseline | its figure | ratio | at most | |'
    '| --- | --- | --- | --- | --- | --- | --- |'

    # Each group has a process of its own, or the heap that one leaves would slow the next.
    foreach ($file in Get-ChildItem $PSScriptRoot/Groups | Where-Object Name -Like "$Name*") {
        Invoke-Fresh "& '$PSCommandPath' -Group '$file'"
    }
    return
}

$Scratch = $env:REMEMBER_HOME = [IO.Directory]::CreateTempSubdirectory('remember-bench-').FullName
$ModulePath = "$(Resolve-Path $PSScriptRoot/../RememberModule.psd1)"
Import-Module $ModulePath
try { & $Group }
finally {
    Close-MemoryStore
    Remove-Item -LiteralPath $Scratch -Recurse -Force -ErrorAction Ignore
}
