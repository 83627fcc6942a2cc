# Runs Pester files on the Windows build of PowerShell, under Wine. All but Wine itself is installed in artifacts/wine.

# The test files about files, locks and processes, where Windows differs most.
$WindowsSelection = 'Coordination,Disks,Export-Memory,Loading,Locks,Processes,Replacing,Secrets,Stores,Torture,Yaml'

function Invoke-WindowsTest([string] $Name) {
    if (-not $IsLinux) { throw 'This task needs Linux and Wine. On Windows itself, run ./build.ps1 test.' }
    if (-not (Test-PinnedPowerShell)) { throw 'This task needs the pinned PowerShell. Run it with ./build.sh.' }

    # Without the preloader, about one process in 7,000 dies as it starts, because an address that Windows fixes is taken.
    if (-not (Get-Command wine -ErrorAction Ignore)) { throw 'Wine was not found. Install wine, wine64 and wine64-preloader.' }
    $variables = @{
        WINEPREFIX                   = Join-Path $PWD artifacts/wine
        WINEDEBUG                    = '-all'
        WINEDLLOVERRIDES             = 'winedbg.exe,winemenubuilder.exe=' # No debugger, and nothing in the user's menu.
        LC_ALL                       = 'C.UTF-8' # Wine spells file names in the encoding of the locale.
        DOTNET_EnableWriteXorExecute = '0' # Otherwise the runtime crashes in a finalizer.
    }
    Use-Environment $variables {
        try {
            Install-WindowsPowerShell
            Add-Precompiled bin win-x64
            $pester = Get-PesterPath
            Use-PostgresServer -PlainPassword {
                Invoke-PesterSuite windows.json {
                    Invoke-WindowsScript "Z:$PWD/tests/pester/Run.ps1" -Pester "Z:$pester" "-Name:$Name" -Report "Z:$args"
                }
            }
        }
        finally { Stop-Wine }
    }
}

function Install-WindowsPowerShell {
    # Loading.Tests.ps1 needs the Windows library of the other SQLite.
    dotnet msbuild tests/Remember.Tests -t:CopyOtherVersions -p:NETCoreSdkPortableRuntimeIdentifier=win-x64 -v:quiet | Out-Host

    $wanted = "$(wine --version) $((Get-FileHash .config/dotnet-tools.json, build/Windows*).Hash)"
    $stamp = Join-Path $env:WINEPREFIX installed
    if ((Get-Content -LiteralPath $stamp -ErrorAction Ignore) -eq $wanted) { return }

    Write-Host "Installing the Windows build of PowerShell in $env:WINEPREFIX"
    New-WinePrefix
    $frameworks = 'Microsoft.NETCore.App', 'Microsoft.WindowsDesktop.App'
    $packs = Get-DotnetPackage $frameworks.ForEach{ "$_.Runtime.win-x64" }
    $version = Split-Path $packs[0] -Leaf
    $drive = Join-Path $env:WINEPREFIX drive_c

    foreach ($framework in $frameworks) {
        $pack = "$($packs[$frameworks.IndexOf($framework)])/runtimes/win-x64"
        Get-ChildItem -LiteralPath $pack/native, $pack/lib/net10.0 -File |
            Copy-Item -Destination (New-Item $drive/dotnet/shared/$framework/$version -ItemType Directory)
    }
    $resolver = New-Item $drive/dotnet/host/fxr/$version -ItemType Directory
    Copy-Item -LiteralPath $drive/dotnet/shared/Microsoft.NETCore.App/$version/hostfxr.dll $resolver

    Copy-PrecompiledPowerShell (Join-Path (Split-Path $PSHOME) win) $drive/pwsh win-x64

    # PowerShell searches the path for cmd.*, a pattern that matches nothing under Wine 8. So a module gives it the name.
    $alias = New-Item $drive/pwsh/Modules/Cmd/Cmd.psm1 -Value 'Set-Alias cmd $env:ComSpec' -Force
    New-ModuleManifest $drive/pwsh/Modules/Cmd/Cmd.psd1 -RootModule $alias.Name -AliasesToExport cmd

    # Without this switch, some exceptions hang the process under Wine.
    $settings = Get-Content -LiteralPath $drive/pwsh/pwsh.runtimeconfig.json -Raw | ConvertFrom-Json -AsHashtable
    $settings.runtimeOptions.configProperties['Switch.System.Reflection.ForceEmitInvoke'] = $true
    ConvertTo-Json $settings -Depth 5 | Set-Content -LiteralPath $drive/pwsh/pwsh.runtimeconfig.json
    Set-Content -LiteralPath $stamp $wanted
}

function New-WinePrefix {
    # The prefix has a link to the root folder, which this does not follow.
    if (Test-Path -LiteralPath $env:WINEPREFIX) { [IO.Directory]::Delete($env:WINEPREFIX, $true) }

    # Wine would offer to download Mono and Gecko. Later, mscoree must be on again, since .NET loads assemblies through it.
    $null = Use-Environment @{ WINEDLLOVERRIDES = "mscoree,mshtml,$env:WINEDLLOVERRIDES" } { wine wineboot --init 2>&1 }
    wine winecfg -v win10 | Out-Host

    # Documents, Desktop and the like are links to the real home folder, which no test may touch.
    foreach ($link in Get-ChildItem -LiteralPath $env:WINEPREFIX/drive_c/users -Recurse -Attributes ReparsePoint) {
        [IO.File]::Delete($link)
        $null = [IO.Directory]::CreateDirectory($link)
    }
}

# Under Wine, pwsh runs nothing and exits with 0 unless its input is a terminal, so the script program gives it one.
# Its output goes through a pipe, or Wine would redraw it as a screen of 80 columns. The filter takes out the doubled line
# ends, and Wine's remark at each start that it cannot read the label of the disk.
function Invoke-WindowsScript {
    $words = @('wine', 'C:\pwsh\pwsh.exe', '-NoLogo', '-NoProfile', '-NonInteractive', '-File') + $args
    $command = $words.ForEach{ "'$("$_".Replace("'", "'\''"))'" } -join ' '
    $filter = "sed --unbuffered 's/\r//; /FS volume label/d'"
    Use-Environment @{ DOTNET_ROOT = 'C:\dotnet'; DOTNET_ROOT_X64 = $null; PSModulePath = $null; SHELL = '/bin/bash' } {
        $null | script --quiet --return --command "set -o pipefail; $command 2>&1 | $filter" /dev/null
    }
}

# Ends what is left running in this prefix, and in no other. If nothing is, wineserver reports that as a failure.
function Stop-Wine {
    $PSNativeCommandUseErrorActionPreference = $false
    wineserver --kill
}
