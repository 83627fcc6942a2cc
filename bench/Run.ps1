# Times the built module through its cmdlets, each row beside its baseline in the same run, and prints the ratios.
# build.ps1 calls this. -Name picks among the files of Groups/.
param([string] $Name = '*')
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'

$Scratch = $env:REMEMBER_HOME = [IO.Directory]::CreateTempSubdirectory('remember-bench-').FullName
$ModulePath = "$(Resolve-Path $PSScriptRoot/../RememberModule.psd1)"
Import-Module $ModulePath
. $PSScriptRoot/Harness.ps1
try {
    '| work | ours | baseline | its figure | ratio | at most | |'
    '| --- | --- | --- | --- | --- | --- | --- |'
    foreach ($group in Get-ChildItem $PSScriptRoot/Groups | Where-Object Name -Like "$Name*") {
        & $group
        Close-MemoryStore
        Use-MemoryStore -Default
    }
}
finally { Remove-Item -LiteralPath $Scratch -Recurse -Force -ErrorAction Ignore }
