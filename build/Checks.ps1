# The lint and the two test suites. The compiler has already run the analyzers, with warnings as errors.

# A phase is made of short processes. Each would spend half its time on optimizing code that it never runs again,
# so .NET is told to optimize only what is called thousands of times.
function Invoke-Phase([string] $Phase, [scriptblock] $Work) {
    $watch = [Diagnostics.Stopwatch]::StartNew()
    try { Use-Environment @{ DOTNET_TieredPGO = '0'; DOTNET_TC_CallCountThreshold = '0x1000' } $Work }
    finally { Write-Host "$Phase took $([int] $watch.Elapsed.TotalSeconds) s" }
}

function Use-Environment([hashtable] $Variables, [scriptblock] $Block) {
    $before = @{}
    foreach ($key in $Variables.Keys) { $before[$key] = [Environment]::GetEnvironmentVariable($key) }
    try {
        foreach ($key in $Variables.Keys) { Set-Item env:$key $Variables[$key] }
        & $Block
    }
    finally { foreach ($key in $before.Keys) { Set-Item env:$key $before[$key] } }
}

function Invoke-Lint {
    $files = Get-ChildItem -Exclude artifacts, bin | Get-ChildItem -Recurse -File
    $problems = @($files | Where-Object Extension -In .cs, .ps1, .psm1 | Select-String '^.{131}' |
            ForEach-Object { "$($_.Path):$($_.LineNumber): The line is over 130 characters." })
    $problems += foreach ($script in $files | Where-Object Extension -In .ps1, .psd1, .psm1) {
        $errors = $null
        $null = [Management.Automation.Language.Parser]::ParseFile($script.FullName, [ref] $null, [ref] $errors)
        $errors | ForEach-Object { "$($script.FullName):$($_.Extent.StartLineNumber): $($_.Message)" }
    }
    if ($problems) { throw $problems -join "`n" }

    Invoke-Phase lint { dotnet format RememberModule.slnx --verify-no-changes --no-restore | Out-Host }
}

function Invoke-XunitTest([switch] $Quick) {
    $filter = @(if ($Quick) { '--filter', 'Needs!=Postgres' })
    $report = Invoke-Suite xunit.trx {
        dotnet test tests/Remember.Tests --configuration Release --no-build --nologo --logger "trx;LogFileName=$args" @filter
    }
    if (-not $report.Text) { throw 'The xunit tests wrote no report.' }
    $counts = ([xml] $report.Text).TestRun.ResultSummary.Counters
    @{
        Passed  = [int] $counts.passed
        Failed  = [int] $counts.failed
        Skipped = $counts.total - $counts.executed
        Crashed = $report.Crashed
    }
}

function Invoke-PesterTest([string] $Name, [switch] $Quick) {
    $options = @('-Pester', (Get-PesterPath), "-Name:$Name"; if ($Quick) { '-Quick' })
    $suite = { Invoke-PesterSuite pester.json { Invoke-Script -Precompiled ./tests/pester/Run.ps1 @options -Report $args[0] } }
    if ($Quick) { & $suite } else { Use-PostgresServer $suite }
}

function Get-PesterPath {
    $project = dotnet msbuild tests/Remember.Tests -getProperty:NuGetPackageRoot -getProperty:PesterVersion | ConvertFrom-Json
    Join-Path $project.Properties.NuGetPackageRoot pester $project.Properties.PesterVersion tools Pester.psd1
}

function Invoke-PesterSuite([string] $ReportName, [scriptblock] $Run) {
    $report = Invoke-Suite $ReportName $Run
    $counts = if ($report.Text) { ConvertFrom-Json $report.Text -AsHashtable } else { @{ Passed = 0; Failed = 0; Skipped = 0 } }
    $counts + @{ Crashed = $report.Crashed }
}

# Runs a block with a server of its own named in REMEMBER_TEST_POSTGRES, which is empty if PostgreSQL is not installed.
# -PlainPassword is for Wine, which lacks the cryptography for SCRAM.
function Use-PostgresServer([scriptblock] $Block, [switch] $PlainPassword) {
    Add-Type -LiteralPath tests/Remember.Tests/Postgres/PostgresServer.cs
    $type = [Remember.Tests.Postgres.PostgresServer]
    $server = if ($type::IsSkipped) { Write-Warning $type::Missing } else { $type::new() }
    try {
        if ($server -and $PlainPassword) {
            $server.Stop()
            Set-Content -LiteralPath "$($server.Data)/pg_hba.conf" 'host all all 127.0.0.1/32 password'
            $server.Start()
        }
        $env:REMEMBER_TEST_POSTGRES = ${server}?.ConnectionString
        & $Block
    }
    finally {
        $env:REMEMBER_TEST_POSTGRES = $null
        if ($server) { $server.Dispose() }
    }
}

# Runs a suite that writes a report. A failing suite does not stop the build yet, so that all failures are counted.
function Invoke-Suite([string] $ReportName, [scriptblock] $Run) {
    $path = Join-Path (New-Item artifacts/reports -ItemType Directory -Force) $ReportName
    if (Test-Path -LiteralPath $path) { Remove-Item -LiteralPath $path }
    $PSNativeCommandUseErrorActionPreference = $false
    Invoke-Phase ([IO.Path]::GetFileNameWithoutExtension($ReportName)) { & $Run $path | Out-Host }
    @{ Crashed = $LASTEXITCODE -ne 0; Text = Get-Content -LiteralPath $path -Raw -ErrorAction Ignore }
}

# Prints the counts of all suites. A suite that crashed, or that ran no test, counts as a failure.
function Complete-Test([hashtable[]] $Results) {
    foreach ($result in $Results | Where-Object Failed -EQ 0) {
        if ($result.Passed -eq 0) { Write-Warning 'A suite ran no tests.' }
        if ($result.Passed -eq 0 -or $result.Crashed) { $result.Failed = 1 }
    }
    $passed, $failed, $skipped = 'Passed', 'Failed', 'Skipped' | ForEach-Object { [int] ($Results | Measure-Object $_ -Sum).Sum }
    if ($skipped) { "$skipped skipped" }
    "$passed passed, $failed failed"
    exit [int] ($failed -gt 0)
}
