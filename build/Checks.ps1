# The lint and the two test suites. The compiler has already run the analyzers, with warnings as errors.

function Invoke-Lint {
    dotnet format RememberModule.slnx --verify-no-changes --no-restore | Out-Host

    $files = Get-ChildItem -Exclude artifacts, bin | Get-ChildItem -Recurse -File
    $problems = @($files | Where-Object Extension -In .cs, .ps1, .psm1 | Select-String '^.{131}' |
            ForEach-Object { "$($_.Path):$($_.LineNumber): The line is over 130 characters." })
    $problems += foreach ($script in $files | Where-Object Extension -In .ps1, .psd1, .psm1) {
        $errors = $null
        $null = [Management.Automation.Language.Parser]::ParseFile($script.FullName, [ref] $null, [ref] $errors)
        $errors | ForEach-Object { "$($script.FullName):$($_.Extent.StartLineNumber): $($_.Message)" }
    }
    if ($problems) { throw $problems -join "`n" }
}

function Invoke-XunitTest {
    $report = Invoke-Suite xunit.trx {
        dotnet test tests/Remember.Tests --configuration Release --no-build --nologo --logger "trx;LogFileName=$args"
    }
    $counts = ([xml] $report.Text).TestRun.ResultSummary.Counters
    @{
        Passed  = [int] $counts.passed
        Failed  = [int] $counts.failed
        Skipped = $counts.total - $counts.executed
        Crashed = $report.Crashed
    }
}

function Invoke-PesterTest([string] $Name) {
    $project = dotnet msbuild tests/Remember.Tests -getProperty:NuGetPackageRoot -getProperty:PesterVersion | ConvertFrom-Json
    $pester = Join-Path $project.Properties.NuGetPackageRoot pester $project.Properties.PesterVersion tools Pester.psd1
    $report = Use-PostgresServer {
        Invoke-Suite pester.json { Invoke-Script ./tests/pester/Run.ps1 -Pester $pester "-Name:$Name" -Report $args[0] }
    }
    (ConvertFrom-Json $report.Text -AsHashtable) + @{ Crashed = $report.Crashed }
}

# Runs a block with a server of its own named in REMEMBER_TEST_POSTGRES, which is empty if PostgreSQL is not installed.
function Use-PostgresServer([scriptblock] $Block) {
    Add-Type -LiteralPath tests/Remember.Tests/Postgres/PostgresServer.cs
    $type = [Remember.Tests.Postgres.PostgresServer]
    $server = if ($type::IsSkipped) { Write-Warning $type::Missing } else { $type::new() }
    try {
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
    & $Run $path | Out-Host
    @{ Crashed = $LASTEXITCODE -ne 0; Text = Get-Content -LiteralPath $path -Raw }
}

function Complete-Test([hashtable[]] $Results) {
    $passed, $failed, $skipped = 'Passed', 'Failed', 'Skipped' | ForEach-Object { [int] ($Results | Measure-Object $_ -Sum).Sum }
    if ($Results.Crashed -contains $true) { $failed = [Math]::Max($failed, 1) }
    "$passed passed, $failed failed$(if ($skipped) { ", $skipped skipped" })"
    exit [int] ($failed -gt 0 -or $passed -eq 0)
}
