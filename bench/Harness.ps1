# How a row is measured and printed.

# Runs both blocks in turn: once to warm up, as little as a script would have, and then for the timed rounds.
# Each block makes -Calls calls. The figures are the medians for one call.
function Compare-Work {
    param(
        [string] $Work, [scriptblock] $Ours, [string] $Against, [scriptblock] $Baseline, [string] $AtMost,
        [int] $Calls = 1, [int] $BaselineCalls = $Calls, [int] $Rounds = 21, [scriptblock] $Between
    )
    $Between ??= { }
    $null = & $Ours; $null = & $Baseline; $null = & $Between

    # With a fixed order, the collector's rhythm can fall on the same side every time.
    $coin = [Random]::new(1)
    $times = foreach ($round in 1..$Rounds) {
        $pair = @{ Ours = $Ours; Baseline = $Baseline }
        foreach ($side in ($coin.Next(2) ? ('Ours', 'Baseline') : ('Baseline', 'Ours'))) {
            # Neither side should pay for collecting what the other left.
            if ($Calls -eq 1) { [GC]::Collect() }
            $watch = [Diagnostics.Stopwatch]::StartNew()
            $null = & $pair[$side]
            $pair[$side] = $watch.Elapsed.TotalSeconds / ($side -eq 'Ours' ? $Calls : $BaselineCalls)
        }
        $null = & $Between
        $pair
    }
    Write-Row $Work (Get-Median $times.Ours) $Against (Get-Median $times.Baseline) $AtMost Format-Time
}

function Get-Median([double[]] $Values) { ($Values | Sort-Object)[[Math]::Floor($Values.Count / 2)] }

function Format-Time([double] $Seconds) {
    $number, $unit = if ($Seconds -ge 1) { $Seconds, 's' }
    elseif ($Seconds -ge 0.001) { ($Seconds * 1e3), 'ms' }
    else { ($Seconds * 1e6), 'µs' }
    "$($number.ToString('G3', [cultureinfo]::InvariantCulture)) $unit"
}

function Format-Size([double] $Megabytes) { "$([int] $Megabytes) MB" }

# A limit is written as 2x or as 1/15, and the ratio is shown the same way. -Format names the function for the figures.
function Write-Row {
    param([string] $Work, [double] $Ours, [string] $Against, [double] $Baseline, [string] $AtMost, [string] $Format)
    $ratio = $Ours / $Baseline
    if ($AtMost -like '1/*') { $shown, $limit = "1/$([Math]::Round(1 / $ratio, 1))", (1 / $AtMost.Substring(2)) }
    else { $shown, $limit = "$([Math]::Round($ratio, 2))x", [double] $AtMost.TrimEnd('x') }
    $verdict = $ratio -le $limit ? 'met' : '**missed**'
    "| $Work | $(& $Format $Ours) | $Against | $(& $Format $Baseline) | $shown | $AtMost | $verdict |"
}

function Write-Skipped([string] $Work, [string] $Reason) { "| $Work | | $Reason | | | | skipped |" }

function Import-Baseline {
    $folder = "$PSScriptRoot/../artifacts/bin/Baselines/release"
    Copy-Item $folder/runtimes/$([Runtime.InteropServices.RuntimeInformation]::RuntimeIdentifier)/native/* $folder
    Import-Module $folder/Baselines.dll -Global
}

# A map of that many three-field records.
function New-Job([int] $Count) {
    $jobs = [ordered] @{}
    for ($i = 0; $i -lt $Count; $i++) { $jobs["job$i"] = @{ source = "server$i"; tries = $i; done = $i % 2 -eq 0 } }
    $jobs
}

# That many objects of 25 fields, as an inventory has them. One in a hundred is in the group g7.
function New-Host([int] $Count) {
    $start = [datetime]::new(2026, 1, 1, 0, 0, 0, [DateTimeKind]::Local)
    foreach ($n in 1..$Count) {
        $record = [ordered] @{ Name = "host$n"; Round = 0; Seen = $start.AddSeconds($n * 1.37); Tags = 'web', 'eu' }
        $record.Group = "g$($n % 100)"
        foreach ($i in 0..19) { $record["Field$i"] = $i % 3 -eq 0 ? $n * $i : $i % 6 -eq 2 ? $n / 8.0 + 0.5 : "text $n" }
        [pscustomobject] $record
    }
}

# A new, empty store.
function New-Store([string] $Brain = 'Sqlite', [hashtable] $Option = @{}) {
    if ($Brain -eq 'Sqlite') { return New-MemoryStore Sqlite "$Scratch/$(New-Guid).db" -Option $Option }
    New-MemoryStore Postgres -Option ($Option + @{ ConnectionString = $env:REMEMBER_TEST_POSTGRES; Namespace = "$(New-Guid)" })
}

# Runs a line of script in a new process of this PowerShell.
function Invoke-Fresh([string] $Script) {
    $program = [Environment]::ProcessPath
    $prefix = @(if ([IO.Path]::GetFileNameWithoutExtension($program) -eq 'dotnet') { Join-Path $PSHOME pwsh.dll })
    & $program @prefix -NoLogo -NoProfile -NonInteractive -Command "$Script"
    if ($LASTEXITCODE) { throw "This failed: $Script" }
}

# The seconds that a step takes in a new process, and the megabytes that it adds to that process's peak.
function Measure-Fresh([string] $Before, [string] $Step) {
    $seconds, $megabytes = Invoke-Fresh @"
`$ErrorActionPreference = 'Stop'; `$ProgressPreference = 'SilentlyContinue'; Import-Module '$ModulePath'; $Before
`$before = (Get-Process -Id `$PID).WorkingSet64
"`$((Measure-Command { $Step }).TotalSeconds)"
"`$(((Get-Process -Id `$PID).PeakWorkingSet64 - `$before) / 1MB)"
"@
    @{ Seconds = [double] $seconds; Megabytes = [double] $megabytes }
}
