#Requires -Version 7.4
<#
.SYNOPSIS
Builds, checks and packages RememberModule. It needs the .NET SDK, and fetches the rest.
.PARAMETER Task
build: the module, importable from this folder. demo: the main job, in a scratch store. test: lint, xunit and Pester.
quick: the tests that need no server, no Wine and no child process. lint, pester: those alone.
bench: timings beside their baselines. package: a .nupkg in artifacts/.
install: the module, for the current user. Run it again to upgrade; on Windows, first close each PowerShell that has used it.
windows: Pester on the Windows build of PowerShell, under Wine. ci: test, then windows for files, locks and processes.
.PARAMETER Name
For pester and windows: how the names of the test files start, with commas between several. For bench: a wildcard for the groups.
#>
[CmdletBinding()]
param(
    [ValidateSet('build', 'demo', 'test', 'quick', 'lint', 'pester', 'windows', 'ci', 'bench', 'package', 'install')]
    [string] $Task = 'build',
    [string] $Name = '*'
)
$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
Set-StrictMode -Version Latest

Push-Location $PSScriptRoot
try {
    . ./build/Module.ps1
    . ./build/Checks.ps1
    . ./build/Windows.ps1
    if (Test-PinnedPowerShell) { Invoke-Phase build { Build-Module; Build-Help } } else { Invoke-Pinned $PSCommandPath build }
    switch ($Task) {
        demo { Invoke-Script ./examples/demo.ps1 }
        lint { Invoke-Lint }
        pester { Complete-Test (Invoke-PesterTest $Name) }
        test { Invoke-Lint; Complete-Test (Invoke-XunitTest), (Invoke-PesterTest '*') }
        quick { Complete-Test (Invoke-XunitTest -Quick), (Invoke-PesterTest '*' -Quick) }
        windows { Complete-Test (Invoke-WindowsTest $Name) }
        ci { Invoke-Lint; Complete-Test (Invoke-XunitTest), (Invoke-PesterTest '*'), (Invoke-WindowsTest $WindowsSelection) }
        bench { Use-PostgresServer { Invoke-Script -Precompiled ./bench/Run.ps1 "-Name:$Name" } }
        package { Invoke-Pinned ./build/Package.ps1 }
        install { Invoke-Pinned ./build/Package.ps1 This; Invoke-Script ./build/Install.ps1 }
    }
}
finally { Pop-Location }
