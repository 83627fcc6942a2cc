# Three writers and two readers share a store, while writers are killed and replaced and the sqlite3 program looks in.
# REMEMBER_TEST_SECONDS sets the length for each brain. REMEMBER_TEST_SEED sets what each process does, but not its timing.
# REMEMBER_TEST_RECORD_LIMIT gives all writers one limit for the size of a record, in place of a random one.
# Run by root on Linux, the writers and each reader are different users.
BeforeDiscovery { $seed = [int] ($env:REMEMBER_TEST_SEED ?? 1) }
BeforeAll {
    . $PSScriptRoot/Support.ps1
    $seconds = [int] ($env:REMEMBER_TEST_SECONDS ?? 10)
    $sqlite3 = Get-Command sqlite3 -ErrorAction Ignore
    $owner, $colleague, $stranger = 61001, 61002, 61003

    function Start-Actor([string] $Role, [int] $User, [int] $Group) {
        $name = "$Role$($actors.Count)"
        $launcher = if ($CanSwitchUser) { Get-UserLauncher $User $Group }
        $arguments = "$PSScriptRoot/Torture/$Role.ps1", $spec, $work, $name, $random.Next()
        $process = Start-Child { param($script) & $script @args } -Launcher $launcher -ArgumentList $arguments
        $actor = @{ Name = $name; Role = $Role; Process = $process; Killed = $false }
        $actors.Add($actor)
        $actor
    }

    # Waits for an actor's first line, which shows that it is at work.
    function Wait-Actor([Parameter(ValueFromPipeline)][hashtable] $Actor) {
        process {
            $Actor.Errors = $Actor.Process.StandardError.ReadToEndAsync()
            $Actor.First = $Actor.Process.StandardOutput.ReadLine()
            $Actor.Rest = $Actor.Process.StandardOutput.ReadToEndAsync()
        }
    }

    function Get-LastLine([hashtable] $Actor) { [int] (-split "0 $($Actor.First) $($Actor.Rest.Result)")[-1] }

    function Invoke-Sqlite3([string] $Sql) {
        $program, $arguments = @(if ($CanSwitchUser) { Get-UserLauncher $owner $owner }) + $sqlite3.Source
        & $program @arguments -cmd '.timeout 120000' $spec.Path $Sql 2>&1 | ForEach-Object ToString
    }

    function Read-Store([hashtable] $Spec) {
        $store = New-MemoryStore @Spec
        try { Get-Memory -Store $store } finally { Close-MemoryStore $store }
    }
}

Describe 'A <Brain> store under torture, with the seed <Seed>' -Tag ChildProcess -ForEach @(
    @{ Brain = 'Sqlite'; File = 's.db'; Seed = $seed }
    @{ Brain = 'Yaml'; File = 's.yaml'; Seed = $seed }
) {
    BeforeAll {
        $random = [Random]::new($Seed)
        $work = Join-Path $TestDrive $Brain
        $null = New-Item $work/store, $work/copies, $work/exports -ItemType Directory
        $null = New-Item $work/running
        $spec = @{ Brain = $Brain; Path = Join-Path $work store $File; Option = @{ Timeout = 120 } }

        # The notes put the accounts on different pages of a database, so that half a transaction can show.
        $store = New-MemoryStore @spec
        foreach ($number in 1..5) { Set-Memory account, $number @{ balance = 100; note = 'x' * 900 } -Store $store }
        Set-Memory writes @{ none = 0 } -Store $store
        Set-Memory total 0 -Store $store
        Close-MemoryStore $store

        # Both readers may only read the store. One of them may write in its folder.
        if ($CanSwitchUser) {
            chown -R "${owner}:$owner" $work
            chmod 755 $TestDrive $work
            chmod 775 $work/store
            chmod 644 $spec.Path
        }

        $actors = [Collections.Generic.List[hashtable]]::new()
        $checks = [Collections.Generic.List[string]]::new()
        try {
            $writers = 1..3 | ForEach-Object { Start-Actor Writer $owner $owner }
            $readers = (Start-Actor Reader $colleague $owner), (Start-Actor Reader $stranger $stranger)
            $actors | Wait-Actor
            $clock = [Diagnostics.Stopwatch]::StartNew()
            do {
                foreach ($pause in 1..4) {
                    Start-Sleep -Milliseconds $random.Next(600)
                    if ($sqlite3 -and $Brain -eq 'Sqlite') { $checks.Add((Invoke-Sqlite3 'PRAGMA integrity_check')) }
                }
                if (($writers + $readers).Process.HasExited -contains $true) { break }
                $victim = $random.Next(3)
                $writers[$victim].Killed = $true
                $writers[$victim].Process.Kill()
                $writers[$victim] = Start-Actor Writer $owner $owner
                Wait-Actor $writers[$victim]
            } while ($clock.Elapsed.TotalSeconds -lt $seconds)

            Remove-Item $work/running -Force
            foreach ($actor in $actors) {
                if (-not $actor.Process.WaitForExit($Patience)) { throw "$($actor.Name) did not end." }
            }
        }
        finally { $actors.Process.ForEach{ $_.Kill() } }
    }

    It 'gives no writer an error, and no reader half a transaction' {
        $actors | Where-Object { $_.Errors.Result -or -not ($_.Killed -or $_.Process.ExitCode -eq 0) } |
            ForEach-Object { "$($_.Name) ended with $($_.Process.ExitCode): $($_.Errors.Result)" } | Should -BeNullOrEmpty
        foreach ($reader in $readers) { Get-LastLine $reader | Should -BeGreaterThan ([int] $reader.First) }
    }

    It 'has every acknowledged write once' {
        $facts = Read-Store $spec
        & $PSScriptRoot/Torture/Assert-Whole.ps1 $facts 'The store'
        foreach ($writer in $actors | Where-Object Role -EQ Writer) {
            # A writer can be killed between its commit and its line of output.
            $acknowledged = Get-LastLine $writer
            [int] $facts.writes[$writer.Name] | Should -BeIn $acknowledged, ($acknowledged + $writer.Killed) -Because $writer.Name
        }
        Write-Host "$Brain had $($facts.total) writes and $(@($actors | Where-Object Killed).Count) kills."
    }

    It 'leaves only whole exports' {
        $exports = Get-ChildItem $work/exports | Where-Object Name -Match '^Writer\d+\.(db|yaml|json)$'
        if (-not $exports) { Set-ItResult -Skipped -Because 'the run was too short for an export' }
        foreach ($export in $exports) {
            $facts = Read-Store @{ Brain = $export.Extension -eq '.db' ? 'Sqlite' : 'Yaml'; Path = "$export" }
            & $PSScriptRoot/Torture/Assert-Whole.ps1 $facts $export.Name
        }
    }

    if ($Brain -eq 'Sqlite') {
        It 'passes the integrity check, meanwhile and at the end' {
            if (-not $sqlite3) { Set-ItResult -Skipped -Because 'the sqlite3 program is not installed' }
            $checks + (Invoke-Sqlite3 'PRAGMA integrity_check') | Select-Object -Unique | Should -Be ok
        }
    }
}
