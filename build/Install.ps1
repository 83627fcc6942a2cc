# Installs the package that Package.ps1 made, for the current user. PSResourceGet installs only from a repository, so artifacts/
# is registered as one until that is done.
$ErrorActionPreference = 'Stop'
Set-StrictMode -Version Latest

$root = Split-Path $PSScriptRoot
$version = (Import-PowerShellDataFile -LiteralPath $root/RememberModule.psd1).ModuleVersion

# The name is fixed, so that the next run clears away what a killed run left.
$repository = 'RememberModuleBuild'
Register-PSResourceRepository $repository -Uri (Join-Path $root artifacts) -Trusted -Force
try { Install-PSResource RememberModule -Version $version -Repository $repository -Scope CurrentUser -Reinstall }
finally { Unregister-PSResourceRepository $repository }

$installed = Get-InstalledPSResource RememberModule -Version $version -Scope CurrentUser
"Installed RememberModule $version in $($installed.InstalledLocation)."
'Start a new PowerShell and try: Set-Memory greeting hello; Get-Memory greeting'
