# Compiles the solution and lays the module out in bin/, where the manifest expects it.
. $PSScriptRoot/Precompile.ps1

function Build-Module {
    dotnet build RememberModule.slnx --configuration Release --verbosity quiet --nologo -p:RestoreLockedMode=true | Out-Host

    if (Test-Path bin) { Remove-Item bin -Recurse }
    $brains = New-Item bin/brains -ItemType Directory
    Copy-Item artifacts/bin/Remember.Root/release/*.dll bin
    foreach ($brain in 'Sqlite', 'Yaml', 'Postgres') {
        Copy-Item artifacts/bin/Remember.$brain/release/*.dll $brains -Exclude Remember.Core.dll
    }

    # SQLite comes built for some thirty platforms. These are the ones that PowerShell runs on.
    $platforms = 'win-x64', 'win-x86', 'win-arm64', 'osx-x64', 'osx-arm64',
    'linux-x64', 'linux-arm', 'linux-arm64', 'linux-musl-x64', 'linux-musl-arm64'
    foreach ($platform in $platforms) {
        $native = New-Item $brains/native/$platform -ItemType Directory
        Copy-Item artifacts/bin/Remember.Sqlite/release/runtimes/$platform/native/* $native
    }

    try { Add-Precompiled bin (Get-Platform) }
    catch { Write-Warning "The module works, but will start slower, since it could not be precompiled: $_" }
}

# Adds precompiled copies of the assemblies in a bin folder, where ModuleLoader looks for them. Run it in the pinned PowerShell.
function Add-Precompiled([string] $Bin, [string] $Platform) {
    $files = Get-ChildItem -LiteralPath $Bin, $Bin/brains -Filter *.dll |
        Where-Object Name -NotIn Remember.Loader.dll, Remember.Root.dll
    $references = @(Convert-Path -LiteralPath $Bin, $Bin/brains) + (Get-Framework $Platform) + $PSHOME
    $folder = Join-Path (Convert-Path -LiteralPath $Bin) precompiled "net$([Environment]::Version.ToString(2))" $Platform
    Copy-Precompiled $files $folder $Platform $references
}

# Get-Help looks in en-US/, beside the manifest. Writing that takes seconds, so it is done only after a change.
function Build-Help {
    $written = Get-Item en-US/RememberModule.dll-Help.xml -ErrorAction Ignore
    $sources = Get-Item bin/RememberModule.dll, RememberModule.psd1, build/*.ps1, docs/*, docs/commands/*
    if (-not $written -or $sources.LastWriteTimeUtc -ge $written.LastWriteTimeUtc) { Invoke-Script ./build/Help.ps1 en-US }
}

# Copies all that an installed module consists of.
function Copy-Module([string] $Destination) {
    $parts = 'RememberModule.psd1', 'RememberModule.Format.ps1xml', 'bin', 'en-US', 'docs', 'examples',
    'README.md', 'CHANGELOG.md', 'LICENSE', 'THIRD-PARTY-NOTICES.md'
    Get-ChildItem -LiteralPath (Split-Path $PSScriptRoot) | Where-Object Name -In $parts |
        Copy-Item -Destination (New-Item $Destination -ItemType Directory -Force) -Recurse -Force
}

function Get-PinnedVersion {
    (Get-Content -LiteralPath $PSScriptRoot/../.config/dotnet-tools.json -Raw | ConvertFrom-Json).tools.powershell.version
}

function Test-PinnedPowerShell {
    [IO.Path]::GetFileNameWithoutExtension([Environment]::ProcessPath) -eq 'dotnet' -and
    "$($PSVersionTable.PSVersion)" -eq (Get-PinnedVersion)
}

# Runs a script in the PowerShell that build.sh uses. What is built must not depend on the PowerShell that was started: an
# installed one brings its own .NET, whose answer to IsWindows() would be compiled into the copies for every system.
function Invoke-Pinned([string] $Path) {
    $null = dotnet tool restore
    $arguments = $args
    Use-Environment @{ PSModulePath = $null } { dotnet pwsh -NoLogo -NoProfile -NonInteractive -File $Path @arguments }
}

# Runs a script in a new PowerShell process, so that this one never loads the module and locks its files.
# Join a wildcard to its parameter with a colon, or on Unix it is replaced by the names of files.
function Invoke-Script([string] $Path, [switch] $Precompiled) {
    $program, $prefix = $Precompiled ? (Get-TestPowerShell) : [Environment]::ProcessPath
    if (-not $prefix -and [IO.Path]::GetFileNameWithoutExtension($program) -eq 'dotnet') { $prefix = Join-Path $PSHOME pwsh.dll }
    & $program $prefix -NoLogo -NoProfile -NonInteractive -File $Path @args
}
