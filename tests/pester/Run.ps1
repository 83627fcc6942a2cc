# Runs Pester files on the built module, with the default store in a scratch folder. build.ps1 calls this.
param(
    [Parameter(Mandatory)][string] $Pester,
    [Parameter(Mandatory)][string] $Report,
    [string] $Name = '*'
)
Import-Module $Pester -ErrorAction Stop
$scratch = [IO.Directory]::CreateTempSubdirectory('remember-').FullName
$env:REMEMBER_HOME = $scratch
try {
    $all = Get-ChildItem $PSScriptRoot, $PSScriptRoot/../../examples -Recurse -Filter *.Tests.ps1
    $files = foreach ($start in $Name.Split(',')) {
        ($all | Where-Object Name -Like "$start*") ?? $(throw "No test file has a name that starts with '$start'.")
    }
    $result = Invoke-Pester -Configuration @{ Run = @{ Path = [string[]] $files; PassThru = $true } }
    $result.Skipped | ForEach-Object { "Skipped: $($_.ExpandedPath) $($_.ErrorRecord)" }
    $failed = $result.FailedCount + $result.FailedBlocksCount + $result.FailedContainersCount
    @{ Passed = $result.PassedCount; Failed = $failed; Skipped = $result.SkippedCount } |
        ConvertTo-Json | Set-Content -LiteralPath $Report
}
finally { Remove-Item -LiteralPath $scratch -Recurse -Force -ErrorAction Ignore }
