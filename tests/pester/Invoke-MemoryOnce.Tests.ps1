BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Invoke-MemoryOnce' {
    BeforeAll {
        function Get-Warning([scriptblock] $Block) {
            & { try { & $Block } catch { } } 3>&1 | Where-Object { $_ -is [Management.Automation.WarningRecord] } |
                ForEach-Object Message
        }
    }
    BeforeEach { $store = Use-TestStore }
    AfterEach { Close-TestStore }

    It 'runs again with -Force, while others get the old result, which a failure keeps' {
        Invoke-MemoryOnce step { 'old' } | Should -Be old
        { Invoke-MemoryOnce step -Force { throw 'no' } } | Should -Throw no
        Invoke-MemoryOnce step -Force {
            $seen = Receive-Runspace (Start-Runspace { Invoke-MemoryOnce step -Timeout 0 -Store $args[0] { 'ran' } } $store)
            "after $seen"
        } | Should -Be 'after old'
        Invoke-MemoryOnce step -Force -WhatIf { 'never' } | Should -BeNullOrEmpty
        Get-Memory step | Should -Be 'after old'
    }

    It 'waits for another run only for -Timeout' {
        Invoke-MemoryOnce step {
            $other = { try { Invoke-MemoryOnce step -Timeout 0.05 -Store $args[0] { } } catch { $_.FullyQualifiedErrorId } }
            Receive-Runspace (Start-Runspace $other $store)
        } | Should -BeLike 'LockTimeout,*'
    }

    It 'takes the expiry from <_>' -ForEach @(
        '$_.seconds - 60', '"$($_.seconds - 60)"', 'New-TimeSpan -Hours 1', '(Get-Date).AddHours(1)'
        '[DateTimeOffset]::UtcNow.AddHours(1)', '[DateTime]::UtcNow.AddHours(1).ToString("o")'
    ) {
        (Invoke-MemoryOnce token -ExpiresFrom ([scriptblock]::Create($_)) { @{ seconds = 3660 } }).seconds | Should -Be 3660
        [int] ((Get-MemoryItem token).ExpiresAt - (Get-Date)).TotalMinutes | Should -BeIn 59, 60
    }

    It 'stores nothing when -ExpiresFrom gives <Gives>' -ForEach @(
        @{ From = { $_.missing }; Gives = 'nothing' }
        @{ From = { $_.missing - 60 }; Gives = 'a negative number' }
        @{ From = { 1, 2 }; Gives = 'several values' }
        @{ From = { $_.text }; Gives = 'a String' }
        @{ From = { 1800000000 }; Gives = 'a number that looks like a Unix time' }
    ) {
        { Invoke-MemoryOnce token -ExpiresFrom $From -ErrorAction Stop { @{ text = 'secret' } } } |
            Should -Throw "*gave $Gives*" -ErrorId 'InvalidDuration,*'
        Test-Memory token | Should -BeFalse
    }

    It 'does not run a block whose expiry cannot be kept' {
        Get-ErrorId { Invoke-MemoryOnce a -ExpiresIn 1 -ExpiresFrom { 1 } { throw 'ran' } } | Should -Be InvalidDeadline
        $yaml = New-StoreSpec Yaml
        Get-ErrorId { Invoke-MemoryOnce a -ExpiresFrom { 1 } -Store (New-MemoryStore @yaml) { throw 'ran' } } |
            Should -Be NotSupportedByBrain
    }

    It 'shows the last lines of a failed block, and passes its error on' {
        $step = { Invoke-MemoryOnce step { 1..20; "`e[31mdisk`e[0m`n`nfull`a"; throw 'no' } }
        (Get-Warning $step) -split '\r?\n +' | Should -Be @('The block failed. Its last output was:'; 13..20; 'disk'; 'full`u{7}')
        { & $step 3> $null } | Should -Throw no
        Get-Warning { Invoke-MemoryOnce step { throw 'no' } } | Should -BeNullOrEmpty
    }

    It 'fails, like a transaction and a queue, when a script in it exits with a failure' {
        Set-Content $TestDrive/exit.ps1 'exit $args[0]'
        $step = { Set-Memory written 1; & $TestDrive/exit.ps1 3 }
        Get-ErrorId { Invoke-MemoryTransaction $step } | Should -Be ProgramExitedWithNonZeroCode
        Test-Memory written | Should -BeFalse
        { Invoke-MemoryOnce step $step } | Should -Throw '*exit.ps1 ended with the exit code 3.*'
        Test-Memory step | Should -BeFalse
        Add-Memory jobs, todo a
        Invoke-MemoryQueue jobs -MaxTries 1 -MaxFailures 1 $step 3> $null
        (Get-Memory jobs, failed).Error | Should -BeLike '*exit code 3.*'
    }

    It 'fails after {<_>}, and so does the block of Update-Memory -To' -ForEach @(
        { $null = & $TestDrive/exit.ps1 3 }
        { return 1 | & $TestDrive/exit.ps1 3 }
        { $ErrorActionPreference = 'Stop'; & $TestDrive/exit.ps1 3 | Out-Null }
    ) {
        Set-Content $TestDrive/exit.ps1 'exit $args[0]'
        $step = $_
        Get-ErrorId { Invoke-MemoryOnce step $step } | Should -Be ProgramExitedWithNonZeroCode
        Get-ErrorId { Update-Memory step -To $step } | Should -Be ProgramExitedWithNonZeroCode
    }

    It 'runs the block directly beneath the scope where it was written' {
        $module = New-Module { function Invoke-Step($Block) { Invoke-MemoryOnce step $Block } }
        { & $module { Invoke-Step $args[0] } { Write-Error soft; 'went on' } } | Should -Throw soft
        Invoke-MemoryOnce other { Set-Variable set 1 -Scope 1; $null; , @(2) } | Should -HaveCount 2
        $set | Should -Be 1
    }

    It 'refuses a write at its own que, so a failed block never leaves it done: {<_>}' -ForEach @(
        { Set-Memory job, setup 1 }, { Add-Memory job, setup, log 1 }, { Set-Memory job @{ setup = 1 } }
        { Set-Memory job @{ setup = 1 } -Merge }, { Set-Content Memory:/job/setup/a 1 }, { (Get-MemoryHive job, setup).a.SET(1) }
    ) {
        Set-Memory job, other 1
        $step = $_
        Get-ErrorId { Invoke-MemoryOnce job, setup $step } | Should -Be OwnQue
        Invoke-MemoryOnce job, setup { Update-Memory job { $_.other++ }; 'ran' } | Should -Be ran
    }

    It 'keeps what another process wrote at its que meanwhile' -Tag ChildProcess {
        $spec = New-StoreSpec Sqlite
        $null = Use-TestStore $spec
        Get-ErrorId { Invoke-MemoryOnce host { Invoke-Child -Spec $spec { Set-Memory host, web1 1 } } } | Should -Be OwnQue
        Get-Memory host, web1 | Should -Be 1
    }

    It 'gives what its block gave, also the second time: {<_>}' -ForEach @(
        { , @('web1') }, { , @() }, { , @(1, 2) }, { 1, 2 }, { }
    ) {
        $direct = ConvertTo-Text @(& $_)
        ConvertTo-Text @(Invoke-MemoryOnce s $_) | Should -Be $direct
        ConvertTo-Text @(Invoke-MemoryOnce s $_) | Should -Be $direct
    }

    It 'says with -Verbose what ran and what was skipped' {
        $said = 1, 2 | ForEach-Object { Invoke-MemoryOnce step -Verbose { } 4>&1 }
        "$said" | Should -BeLike '*Running step. Ran step in * s. Skipped step, which is already done.'
    }
}
