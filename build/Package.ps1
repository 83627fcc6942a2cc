# Packs the built module as artifacts/RememberModule.<version>.nupkg. Packing loads the module, so the build runs this in a
# process of its own.
param([ValidateSet('All', 'This')][string] $Platforms = 'All')
$ErrorActionPreference = 'Stop'
Set-StrictMode -Version Latest
. $PSScriptRoot/Module.ps1

$root = Split-Path $PSScriptRoot
$packer = Import-Module Microsoft.PowerShell.PSResourceGet -MinimumVersion 1.1 -PassThru

function Assert-Noticed([string] $Folder) {
    $notices = Get-Content -LiteralPath $root/THIRD-PARTY-NOTICES.md -Raw
    $missing = Get-ChildItem -LiteralPath $Folder/bin -Recurse -File |
        Where-Object { $_.Name -notlike 'Remember*' -and -not $notices.Contains("``$($_.Name)``") }
    if ($missing) {
        throw "THIRD-PARTY-NOTICES.md does not cover $($missing.Name -join ', '). Check their licences and add them."
    }
}

# The licence and notice files that the shipped packages bring, and the one text that is required and that none of them brings.
function Copy-Licence([string] $Destination) {
    $null = New-Item $Destination -ItemType Directory
    foreach ($brain in 'Sqlite', 'Yaml', 'Postgres') {
        $assets = Get-Content -LiteralPath $root/artifacts/obj/Remember.$brain/project.assets.json -Raw |
            ConvertFrom-Json -AsHashtable
        foreach ($library in $assets.libraries.GetEnumerator() | Where-Object { $_.Value.type -eq 'package' }) {
            $name = $library.Key.Split('/')[0]
            if (-not (Test-Path -LiteralPath $root/bin/brains/$name.dll)) { continue }
            $source = $assets.packageFolders.Keys | Join-Path -ChildPath $library.Value.path |
                Where-Object { Test-Path -LiteralPath $_ } | Select-Object -First 1
            foreach ($file in $library.Value.files -match '^[^/]*(LICENSE|NOTICE)[^/]*$') {
                Copy-Item -LiteralPath $source/$file $Destination/$name.$file
            }
        }
    }

    # PSResourceGet has a verbatim copy among its own notices.
    $notices = Get-Content -LiteralPath "$($packer.ModuleBase)/Notice.txt" -Raw
    if ($notices -notmatch '(?s) +Apache License\r?\n +Version 2\.0, January 2004.+?END OF TERMS AND CONDITIONS') {
        throw "The Apache License was not found in $($packer.ModuleBase)."
    }
    Set-Content -LiteralPath $Destination/Apache-2.0.txt $Matches[0]
}

$stage = "$root/artifacts/package/RememberModule"
if (Test-Path -LiteralPath $stage) { Remove-Item -LiteralPath $stage -Recurse -Force }
Copy-Module $stage
if ($Platforms -eq 'All') {
    'win-x64', 'win-arm64', 'linux-x64', 'linux-arm64', 'osx-x64', 'osx-arm64' | ForEach-Object { Add-Precompiled $stage/bin $_ }
}
Assert-Noticed $stage
Copy-Licence $stage/licenses

$package = Compress-PSResource -Path $stage -DestinationPath $root/artifacts -PassThru
if ($package.Length -ge 50e6) { throw "$($package.Name) has $($package.Length) bytes, and must stay under 50 MB." }
'{0} ({1:0.0} MB)' -f $package.FullName, ($package.Length / 1e6)
