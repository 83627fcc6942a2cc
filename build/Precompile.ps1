# Precompiles assemblies with crossgen2 (ReadyToRun), so that .NET need not compile them each time a script starts.

# Fetches packages of the .NET version that the SDK brings, and gives their folders.
function Get-DotnetPackage([string[]] $Name) {
    $project = dotnet msbuild $PSScriptRoot/Download.csproj -restore "-p:Packages=$($Name -join '+')" -t:ListPackages `
        -getProperty:NuGetPackageRoot -getProperty:BundledNETCoreAppPackageVersion | ConvertFrom-Json
    $root, $version = $project.Properties.NuGetPackageRoot, $project.Properties.BundledNETCoreAppPackageVersion
    $Name.ForEach{ Join-Path $root $_.ToLowerInvariant() $version }
}

# The compiler that runs on this machine. It makes code for any platform.
function Get-Compiler {
    $note = "$PSScriptRoot/../artifacts/compiler.txt"
    $path = Get-Content -LiteralPath $note -ErrorAction Ignore
    if (-not $path -or -not (Test-Path -LiteralPath $path)) {
        $path = Join-Path (Get-DotnetPackage "Microsoft.NETCore.App.Crossgen2.$(Get-Platform)") tools crossgen2
        $path += $IsWindows ? '.exe' : ''
        Set-Content -LiteralPath $note $path
    }
    $path
}

# The folder of .NET's own libraries for a platform. The compiler takes answers such as that of IsWindows() from them.
function Get-Framework([string] $Platform) {
    if ($Platform -eq (Get-Platform)) { return Split-Path ([object].Assembly.Location) }
    Convert-Path "$(Get-DotnetPackage "Microsoft.NETCore.App.Runtime.$Platform")/runtimes/$Platform/lib/net*"
}

# This machine, named as ModuleLoader names it.
function Get-Platform {
    $runtime = [Runtime.InteropServices.RuntimeInformation]
    $system = $IsWindows ? 'win' : $IsMacOS ? 'osx' : $runtime::RuntimeIdentifier -match 'musl|alpine' ? 'linux-musl' : 'linux'
    "$system-$("$($runtime::ProcessArchitecture)".ToLowerInvariant())"
}

# Puts a precompiled copy of each file in a folder. -Reference names the folders of the assemblies that they use.
# The results are kept in artifacts/crossgen, since the large libraries seldom change.
function Copy-Precompiled([IO.FileInfo[]] $File, [string] $Destination, [string] $Platform, [string[]] $Reference) {
    $compiler = Get-Compiler
    $system, $processor = $Platform.Replace('win-', 'windows-').Split('-')[0, -1]
    $options = @('-O', '--targetos', $system, '--targetarch', $processor) + $Reference.ForEach{ '-r', (Join-Path $_ *.dll) }
    $null = New-Item $Destination -ItemType Directory -Force
    $version = ([IO.FileInfo] $compiler).Directory.Parent.Name
    $cache = New-Item $PSScriptRoot/../artifacts/crossgen/$version/$Platform -ItemType Directory -Force
    $File | ForEach-Object -ThrottleLimit ([Environment]::ProcessorCount) -Parallel {
        $kept = Join-Path $using:cache "$($_.Name).$((Get-FileHash -LiteralPath $_).Hash)"
        if (-not (Test-Path -LiteralPath $kept)) {
            Get-ChildItem -LiteralPath $using:cache -Filter "$($_.Name).*" | Remove-Item
            [string[]] $arguments = @("$_", '-o', "$kept.new") + $using:options
            $start = [Diagnostics.ProcessStartInfo]::new($using:compiler, $arguments)
            $start.RedirectStandardOutput = $true
            $process = [Diagnostics.Process]::Start($start)
            $said = $process.StandardOutput.ReadToEnd()
            $process.WaitForExit()
            if ($process.ExitCode) { throw "crossgen2 failed on ${_}: $said" }
            Move-Item -LiteralPath "$kept.new" $kept
        }
        Copy-Item -LiteralPath $kept (Join-Path $using:Destination $_.Name)
    }
}

# The pinned PowerShell is a .NET tool, which is not precompiled as an installed PowerShell is, and starts half as fast.
function Copy-PrecompiledPowerShell([string] $Source, [string] $Destination, [string] $Platform) {
    Copy-Item -LiteralPath $Source $Destination -Recurse
    $engine = 'pwsh.dll', 'System.Management.Automation.dll', 'Microsoft.PowerShell.*.dll', 'Newtonsoft.Json.dll'
    $references = $Source, (Get-Framework $Platform)
    $references += @(Get-Item $Source/runtimes/*/lib/netstandard1.6 | Select-Object -First 1)
    Copy-Precompiled (Get-ChildItem $Source/* -Include $engine) $Destination $Platform $references
}

# The command line that starts a precompiled PowerShell, for tests and benchmarks.
function Get-TestPowerShell {
    $program = [Environment]::ProcessPath
    if ([IO.Path]::GetFileNameWithoutExtension($program) -ne 'dotnet') { return $program }
    $folder = [IO.Path]::GetFullPath("../artifacts/pwsh/$($PSVersionTable.PSVersion)", $PSScriptRoot)
    if (-not (Test-Path -LiteralPath $folder)) {
        if (Test-Path -LiteralPath "$folder.new") { Remove-Item -LiteralPath "$folder.new" -Recurse -Force }
        $null = New-Item (Split-Path $folder) -ItemType Directory -Force
        Copy-PrecompiledPowerShell $PSHOME "$folder.new" (Get-Platform)
        Move-Item -LiteralPath "$folder.new" $folder
    }
    $program, (Join-Path $folder pwsh.dll)
}
