# What the test files share. Dot-source it in BeforeAll, and in BeforeDiscovery for the lists of brains.

# REMEMBER_TEST_MODULE names the manifest of another build to test, such as an earlier release.
$ModulePath = Convert-Path -LiteralPath ($env:REMEMBER_TEST_MODULE ?? "$PSScriptRoot/../../RememberModule.psd1") -ErrorAction Stop
if (-not $env:REMEMBER_HOME) { $env:REMEMBER_HOME = [IO.Directory]::CreateTempSubdirectory('remember-').FullName }
$env:REMEMBER_KEY = [Convert]::ToBase64String([byte[]] (101..132))
Import-Module $ModulePath

# The brains that keep types exactly outside the process, those that several processes can share, and all of them.
$Databases = @('Sqlite'; if ($env:REMEMBER_TEST_POSTGRES) { 'Postgres' })
$SharedBrains = $Databases + 'Yaml'
$AllBrains = $SharedBrains + 'Memory'

# After this long, work is taken to hang. On a crowded machine, ten seconds' work can take ten minutes.
$Patience = New-TimeSpan -Minutes 20

# Arguments for New-MemoryStore that name a new, empty store. A child process can open the same one with them.
function New-StoreSpec([string] $Brain = 'Memory', [hashtable] $Option = @{}) {
    $name = [guid]::NewGuid().ToString('N')
    switch ($Brain) {
        Sqlite { @{ Brain = $Brain; Option = $Option; Path = "$(Join-Path $TestDrive "$name.db")" } }
        Yaml { @{ Brain = $Brain; Option = $Option; Path = "$(Join-Path $TestDrive "$name.yaml")" } }
        Postgres {
            $server = @{ ConnectionString = $env:REMEMBER_TEST_POSTGRES; Namespace = $name }
            @{ Brain = $Brain; Option = $Option + $server }
        }
        default { @{ Brain = $Brain; Option = $Option } }
    }
}

# Opens a store and makes it the current one, until Close-TestStore. It takes a brain's name or a spec.
function Use-TestStore($Spec = 'Memory', [hashtable] $Option = @{}) {
    if ($Spec -is [string]) { $Spec = New-StoreSpec $Spec $Option }
    $store = New-MemoryStore @Spec
    Use-MemoryStore $store
    $store
}

function Close-TestStore {
    Close-MemoryStore
    Use-MemoryStore -Default
}

# A server for one test alone, which may stop it. -Setting has lines for postgresql.conf.
function New-PostgresServer([string[]] $Setting = @()) {
    $source = 'PostgresServer', 'PgBouncer' | ForEach-Object { "$PSScriptRoot/../Remember.Tests/Postgres/$_.cs" }
    if (-not ('Remember.Tests.Postgres.PostgresServer' -as [type])) { Add-Type -LiteralPath $source }
    [Remember.Tests.Postgres.PostgresServer]::new($Setting)
}

# All that the server has for a store, as text.
function Get-PostgresDump([hashtable] $Spec) {
    $server = ConvertFrom-StringData $env:REMEMBER_TEST_POSTGRES.Replace(';', "`n")
    $program = Get-Command pg_dump, /usr/lib/postgresql/*/bin/pg_dump -ErrorAction Ignore | Select-Object -First 1
    $env:PGPASSWORD = $server.Password
    $dump = & $program -h $server.Host -p $server.Port -U $server.Username -n "remember_$($Spec.Option.Namespace)" postgres
    $env:PGPASSWORD = $null
    "$dump" | Should -BeLike '*RememberProtected:v1*'

    # The history is binary, which a dump has as hexadecimal digits.
    $dump -replace '\\x([0-9a-f]+)', { [Text.Encoding]::Latin1.GetString([Convert]::FromHexString($_.Groups[1].Value)) }
}

# Skips a test that Windows could run, but Wine cannot.
function Skip-OnWine([string] $Because) {
    if ($IsWindows -and (Test-Path HKLM:\Software\Wine)) { Set-ItResult -Skipped -Because $Because }
}

function Skip-KillOnWine([hashtable] $Spec) {
    if ($Spec.Brain -eq 'Postgres') { Skip-OnWine 'Wine can leave the socket of a killed process open, and so its locks held' }
}

# The id of the error that a block writes or throws, or nothing.
function Get-ErrorId([scriptblock] $Block) {
    $ErrorActionPreference = 'Stop'
    try { $null = & $Block } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
}

function ConvertTo-Text($Value) { ConvertTo-Json -InputObject $Value -Depth 50 -Compress }

# Starts a block in a new PowerShell process, with the module imported unless -Bare, and the store of -Spec as the
# current one. The block gets -ArgumentList as its arguments. -Launcher is a command line to start the process with.
# The quick run leaves out a test that calls this. A Describe that calls it in BeforeAll needs the tag ChildProcess.
function Start-Child {
    param([scriptblock] $Block, [hashtable] $Spec, [object[]] $ArgumentList = @(), [switch] $Bare, [string[]] $Launcher,
        [string] $File)
    if ($env:REMEMBER_TEST_QUICK) { Set-ItResult -Skipped -Because 'the quick run starts no process' }
    $given = @{ Module = "$ModulePath"; Spec = $Spec; Arguments = $ArgumentList }
    $data = [Management.Automation.PSSerializer]::Serialize($given, 5)
    $script = @"
`$ErrorActionPreference = 'Stop'
[Console]::OutputEncoding = [Text.UTF8Encoding]::new()
`$given = [Management.Automation.PSSerializer]::Deserialize('$($data.Replace("'", "''"))')
`$ModulePath, `$spec, `$arguments = `$given.Module, `$given.Spec, `$given.Arguments
$(if (-not $Bare) { 'Import-Module $ModulePath' })
if (`$spec) { Use-MemoryStore (New-MemoryStore @spec) }
& {$Block} @arguments
"@
    $program, $arguments = @($Launcher | Where-Object { $_ }) + [Environment]::ProcessPath + @(
        if ([IO.Path]::GetFileNameWithoutExtension([Environment]::ProcessPath) -eq 'dotnet') { Join-Path $PSHOME pwsh.dll }
        '-NoLogo', '-NoProfile', '-NonInteractive', '-OutputFormat', 'Text'
        if ($File) { '-File', $File }
        else { '-EncodedCommand', [Convert]::ToBase64String([Text.Encoding]::Unicode.GetBytes($script)) })
    $start = [Diagnostics.ProcessStartInfo]::new($program, [string[]] $arguments)
    $start.RedirectStandardInput = $start.RedirectStandardOutput = $start.RedirectStandardError = $true

    # On Windows the encoding is the console's, so the child gets a hidden console of its own to change.
    $start.CreateNoWindow = $true
    $start.StandardOutputEncoding = $start.StandardErrorEncoding = [Text.Encoding]::UTF8
    [Diagnostics.Process]::Start($start)
}

# A -Launcher for another user, who needs no account. That user may read any file, since PowerShell and the module can lie in
# root's home folder, but may write only where the permissions say so.
$CanSwitchUser = $IsLinux -and [Environment]::IsPrivilegedProcess
function Get-UserLauncher([int] $User, [int] $Group) {
    $folder = New-Item $TestDrive/home$User -ItemType Directory -Force
    chown $User $folder
    'setpriv', "--reuid=$User", "--regid=$Group", '--clear-groups', '--inh-caps=+dac_read_search',
    '--ambient-caps=+dac_read_search', 'env', "HOME=$folder"
}

# A private mount namespace lets a child mount things without touching the machine's own mounts.
function Test-CanMount {
    $IsLinux -and (Get-Command unshare -ErrorAction Ignore) -and $(unshare --map-root-user --mount true 2> $null; $?)
}

# The lines that children wrote, once they have all ended well.
function Receive-Child([Diagnostics.Process[]] $Child) {
    $reading = $Child.ForEach{
        @{ Process = $_; Output = $_.StandardOutput.ReadToEndAsync(); Errors = $_.StandardError.ReadToEndAsync() }
    }
    try {
        foreach ($one in $reading) {
            if (-not $one.Process.WaitForExit($Patience)) { throw 'A child process did not end.' }
            if ($one.Process.ExitCode -ne 0) { throw "A child ended with $($one.Process.ExitCode): $($one.Errors.Result)" }
            $one.Output.Result -split '\r?\n' -ne ''
        }
    }
    finally { $Child.ForEach{ $_.Kill() } }
}

# A child's next line. If the child has ended instead, the error says how.
function Read-Child([Parameter(ValueFromPipeline)][Diagnostics.Process] $Child) {
    process {
        $Child.StandardOutput.ReadLine() ?? $(
            $errors = $Child.StandardError.ReadToEnd()
            $Child.WaitForExit()
            throw "A child ended early, with $($Child.ExitCode): $errors")
    }
}

# Kills a child. On a server its leases outlive it, so they are made to end now. A busy machine could not renew short ones.
function Stop-Child([Diagnostics.Process] $Child, [hashtable] $Spec) {
    $Child.Kill()
    $Child.WaitForExit()
    if ($Spec.Brain -ne 'Postgres') { return }
    $server = (Get-ProductAssembly Npgsql).GetType('Npgsql.NpgsqlDataSource')::Create($Spec.Option.ConnectionString)
    $sql = "UPDATE remember_$($Spec.Option.Namespace).lease SET expires = 0 WHERE process = $($Child.Id)"
    try { $null = $server.CreateCommand($sql).ExecuteNonQuery() } finally { $server.Dispose() }
}

function Invoke-Child { Receive-Child (Start-Child @args) }

# Runs code as a scheduler does: by pwsh -File, with default preferences, on the store of -Spec or else the default store.
# Gives ExitCode, the lines of Output, and Errors as one line. A script that reaches its end prints 'went on'.
# Another runspace in it loads the module with Import-Module $env:MODULE.
function Invoke-Scheduled([string] $Code, [hashtable] $Spec, [string[]] $Launcher) {
    $file = Join-Path $TestDrive "$(New-Guid).ps1"
    Export-Clixml -InputObject $Spec -LiteralPath "$file.xml"
    $start = "`$env:MODULE, `$ErrorView = '$ModulePath', 'NormalView'; Import-Module `$env:MODULE"
    $choice = $Spec ? '$spec = Import-Clixml -LiteralPath "$PSCommandPath.xml"; Use-MemoryStore (New-MemoryStore @spec)' : ''
    Set-Content -LiteralPath $file $start, $choice, $Code, "'went on'"
    $child = Start-Child -File $file -Launcher $Launcher
    $output, $errors = $child.StandardOutput.ReadToEndAsync(), $child.StandardError.ReadToEndAsync()
    if (-not $child.WaitForExit($Patience)) { $child.Kill(); throw 'The script did not end.' }
    [pscustomobject] @{
        ExitCode = $child.ExitCode
        Output   = @($output.Result -split '\r?\n' -ne '')
        Errors   = $errors.Result -replace '\e\[[\d;]*m' -replace '\s+', ' '
    }
}

# Checks that a script of Invoke-Scheduled was ended by an error that matches a wildcard, such as an id.
function Assert-Ended([Parameter(ValueFromPipeline)] $Run, [Parameter(Position = 0)][string] $With) {
    $Run.Errors | Should -BeLike "*$With*" -Because "the script ended with $($Run.ExitCode), and wrote: $($Run.Output)"
    $Run.Output | Should -Not -Contain 'went on'
    $Run.ExitCode | Should -Be 1
}

# Starts a block in another runspace of this process, where Shell.Stop() is what Ctrl+C is at the prompt.
function Start-Runspace([scriptblock] $Block, [object[]] $ArgumentList = @()) {
    $shell = [powershell]::Create()
    $null = $shell.AddCommand('Import-Module').AddArgument("$ModulePath").Invoke()
    $shell.Commands.Clear()
    $null = $shell.AddScript("$Block")
    foreach ($argument in $ArgumentList) { $null = $shell.AddArgument($argument) }
    @{ Shell = $shell; Running = $shell.BeginInvoke() }
}

function Receive-Runspace([hashtable] $Started) {
    try { $Started.Shell.EndInvoke($Started.Running) } finally { $Started.Shell.Dispose() }
}

# A line for each node of a store, with all that an exact copy must keep: order, type, value and deadline.
function Get-Exact($Store) {
    Get-MemoryItem -Store $Store -Recurse | ForEach-Object {
        $value = $_.Value
        $text = if ($value -is [datetime]) { "$($value.Ticks) $($value.Kind)" }
        elseif ($value -is [datetimeoffset] -or $value -is [timeonly]) { $value.ToString('O') }
        elseif ($value -is [byte[]]) { $value -join ' ' }
        elseif ($value -is [ValueType] -or $value -is [string] -or $value -is [version] -or $value -is [uri]) { "$value" }
        $type = if ($null -ne $value) { $value.PSTypeNames[0] }
        "$($_.Que -join '/') [$type] $text $(${_}.ExpiresAt?.ToUniversalTime().Ticks)"
    }
}

# Lays the module out as it is installed, and gives the folder to put on PSModulePath. Only a child process may load it
# from there, or Windows would not let the test drive be removed.
function Install-TestModule {
    . $PSScriptRoot/../../build/Module.ps1
    Copy-Module $TestDrive/Modules/RememberModule
    Join-Path $TestDrive Modules
}

# One of the module's assemblies, for looking at what it does not export.
function Get-ProductAssembly([string] $Name) {
    [AppDomain]::CurrentDomain.GetAssemblies() | Where-Object { $_.GetName().Name -eq $Name }
}
