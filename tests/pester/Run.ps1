# Runs Pester files on the built module, with the default store in a scratch folder. build.ps1 calls this.
# It starts copies of itself as workers. Each takes the next file that no other has claimed, and leaves that file's counts.
param(
    [Parameter(Mandatory)][string] $Pester,
    [string] $Report,
    [string] $Name = '*',
    [switch] $Quick,
    [string] $Scratch
)
$all = Get-ChildItem $PSScriptRoot, $PSScriptRoot/../../examples -Recurse -Filter *.Tests.ps1
$files = foreach ($start in $Name.Split(',')) {
    ($all | Where-Object Name -Like "$start*") ?? $(throw "No test file has a name that starts with '$start'.")
}
# The slowest go first, so that no worker is left with one at the end.
$files = @($files |
        Sort-Object { $_.Name -match '^(Processes|LargeStrings|Sweep|Torture|Workers)' }, Length, Name -Descending -Unique)

function Invoke-File([IO.FileInfo] $File) {
    $result = Invoke-Pester -Configuration @{
        Run    = @{ Path = "$File"; PassThru = $true }
        Filter = @{ ExcludeTag = @(if ($Quick) { 'ChildProcess' }) }
        Output = @{ Verbosity = 'None' }
    }
    $failures = @($result.Failed) + $result.FailedBlocks + $result.FailedContainers
    $skipped = @($result.Skipped | Where-Object { "$($_.ErrorRecord)" -notlike '*quick run*' })
    Write-Host (@(
            '[{0}] {1} {2:0} s' -f ($failures ? '-' : '+'), $File.Name, $result.Duration.TotalSeconds
            foreach ($failure in $failures) {
                "  Failed: $($failure.ExpandedPath)"
                $failure.ErrorRecord | ForEach-Object { "    $_", "    $($_.DisplayStackTrace ?? $_.ScriptStackTrace)" }
            }
            $skipped | ForEach-Object { "  Skipped: $($_.ExpandedPath) $($_.ErrorRecord)" }
        ) -join "`n")
    @{ Passed = $result.PassedCount; Failed = $failures.Count; Skipped = $skipped.Count }
}

# The module masks the secrets that its process has seen, so one file's would change the messages in the next.
function Clear-SeenSecret {
    $seen = [RememberModule.MemoryStore].Assembly.GetType('RememberModule.Values.OpenedValues', $true)
    $seen.GetField('Known', [Reflection.BindingFlags] 'NonPublic, Static').GetValue($null).Clear()
}

if ($Scratch) {
    Import-Module $Pester -ErrorAction Stop
    $env:REMEMBER_HOME = New-Item $Scratch/home$PID -ItemType Directory
    $env:REMEMBER_TEST_QUICK = $Quick ? 'yes' : $null
    foreach ($file in $files) {
        $counts = "$Scratch/$($file.Name).json"
        try { [IO.File]::Open($counts, 'CreateNew').Dispose() } catch { $Error.Clear(); continue }
        Invoke-File $file | ConvertTo-Json | Set-Content -LiteralPath $counts
        if ('RememberModule.MemoryStore' -as [type]) { Clear-SeenSecret }
    }
    return
}

$Scratch = [IO.Directory]::CreateTempSubdirectory('remember-').FullName
try {
    [string[]] $arguments = @(
        if ([IO.Path]::GetFileNameWithoutExtension([Environment]::ProcessPath) -eq 'dotnet') { Join-Path $PSHOME pwsh.dll }
        '-NoLogo', '-NoProfile', '-NonInteractive', '-File', $PSCommandPath, $Pester, "-Name:$Name", '-Scratch', $Scratch
        if ($Quick) { '-Quick' })

    # Many tests wait for a timeout or another process, so one worker more than there are cores keeps them all busy.
    $workers = 1..[Math]::Min($files.Count, [Environment]::ProcessorCount + 1) |
        ForEach-Object { [Diagnostics.Process]::Start([Environment]::ProcessPath, $arguments) }
    $workers.WaitForExit()

    $total = @{ Passed = 0; Failed = 0; Skipped = 0 }
    foreach ($file in $files) {
        $counts = Get-Content -LiteralPath "$Scratch/$($file.Name).json" -Raw -ErrorAction Ignore
        if (-not $counts) { "[-] $($file.Name) did not end."; $total.Failed++; continue }
        (ConvertFrom-Json $counts -AsHashtable).GetEnumerator() | ForEach-Object { $total[$_.Key] += $_.Value }
    }
    ConvertTo-Json $total | Set-Content -LiteralPath $Report
}
finally { Remove-Item -LiteralPath $Scratch -Recurse -Force -ErrorAction Ignore }
