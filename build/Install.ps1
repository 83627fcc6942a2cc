# Installs the package that Package.ps1 made, for the current user. PSResourceGet installs only from a repository, so artifacts/
# is registered as one until that is done.
$ErrorActionPreference = 'Stop'
Set-StrictMode -Version Latest

$root = Split-Path $PSScriptRoot
$version = (Import-PowerShellDataFile -LiteralPath $root/RememberModule.psd1).ModuleVersion

# The name is fixed, so that the next run clears away what a killed run left.
$repository = 'RememberModuleBuild'
Register-PSResourceRepository $repository -Uri (Join-Path $root artifacts) -Trusted -Force
try {
    if ($IsWindows) { Install-PSResource RememberModule -Version $version -Repository $repository -Scope CurrentUser -Reinstall }
    else {
        # Install-PSResource ignores XDG_DATA_HOME, which PowerShell follows.
        $modules = [Management.Automation.Platform]::SelectProductNameForDirectory('USER_MODULES')
        $null = New-Item $modules -ItemType Directory -Force
        $earlier = Join-Path $modules RememberModule $version
        if (Test-Path -LiteralPath $earlier) { Remove-Item -LiteralPath $earlier -Recurse -Force }
        Save-PSResource RememberModule -Version $version -Repository $repository -Path $modules -IncludeXml
    }
}
finally { Unregister-PSResourceRepository $repository }

$installed = Get-Module RememberModule -ListAvailable -Refresh | Where-Object Version -EQ $version | Select-Object -First 1
if (-not $installed) { throw 'The module was installed, but PowerShell does not find it. Check $env:PSModulePath.' }
"Installed RememberModule $version in $($installed.ModuleBase)."
'Start a new PowerShell and try: Set-Memory greeting hello; Get-Memory greeting'
