BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Coordination on <_>' -ForEach $AllBrains {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain }
    AfterEach { Close-TestStore }

    It 'stores all of a transaction or none, by cmdlet, drive or hive' {
        $changes = { Set-Memory a 1; Set-Content Memory:/b 2; (Get-MemoryHive).c.SET(3) }
        { Invoke-MemoryTransaction { & $changes; throw 'no' } } | Should -Throw no
        (Get-Memory).Count | Should -Be 0
        Invoke-MemoryTransaction { & $changes; 'first'; 'second' } | Select-Object -First 1 | Should -Be first
        (Get-Memory).Keys | Should -Be a, b, c
    }

    It 'fails a transaction for <Name>' -ForEach @(
        @{ Name = 'a silenced store error'; Step = { Set-Memory a, b 2 -ErrorAction SilentlyContinue } }
        @{ Name = 'a caught store error'; Step = { try { Add-Memory a 2 } catch { } } }
        @{ Name = 'a null que'; Step = { Set-Memory $null 2 -ErrorAction Ignore } }
        @{ Name = 'a refused wait'; Step = { Wait-Memory a -ErrorAction Ignore } }
    ) {
        Get-ErrorId { Invoke-MemoryTransaction { Set-Memory a 1; & $Step } } | Should -Be TransactionFailed
        Test-Memory a | Should -BeFalse
    }

    It 'runs a block once, also one with no output, and stores nothing for a failure' {
        $runs = [Collections.Generic.List[string]]::new()
        { Invoke-MemoryOnce step, 1 { $runs.Add('failed'); 'half'; Get-Item $TestDrive/missing } 3> $null } | Should -Throw
        1..2 | ForEach-Object { Invoke-MemoryOnce step, 1 { $runs.Add('one'); 'a', 'b' } } | Should -Be a, b, a, b
        1..2 | ForEach-Object { Invoke-MemoryOnce step, 2 { $runs.Add('two') } } | Should -BeNullOrEmpty
        $runs | Should -Be failed, one, two
    }

    It 'names the holder when a lock times out, and frees the lock at Ctrl+C' {
        $inside = [Threading.ManualResetEventSlim]::new()
        $holder = Start-Runspace -ArgumentList $store, $inside {
            param($store, $inside)
            Invoke-MemoryLock job -Store $store { $inside.Set(); Start-Sleep 100 }
        }
        $inside.Wait(60000) | Should -BeTrue
        { Invoke-MemoryLock job { } -Timeout 0.05 } |
            Should -Throw "*process $PID on $([Environment]::MachineName), since*" -ErrorId 'LockTimeout,*'
        Set-Memory job 1 -PassThru | Should -Be 1
        $holder.Shell.Stop()
        Invoke-MemoryLock job -Timeout 0 { Invoke-MemoryLock job -Timeout 0 { 'twice in' } } | Should -Be 'twice in'
    }

    It 'waits until a fact satisfies the block' {
        $waiter = Start-Runspace -ArgumentList $store {
            param($store)
            Wait-Memory n -Until { Set-Memory seen $true -Store $store; $_ -ge 2 } -Timeout 60 -Store $store
        }
        Set-Memory n 1
        Wait-Memory seen -Timeout 60 | Should -BeTrue
        Set-Memory n 2
        Receive-Runspace $waiter | Should -Be 2
        { Wait-Memory missing -Timeout 0.05 } | Should -Throw -ErrorId 'WaitTimeout,*'
        Get-ErrorId { Update-Memory n { $_ = Wait-Memory n } } | Should -Be WaitInTransaction
    }

    It 'ends <Name> at Ctrl+C' -ForEach @(
        @{ Name = 'a wait for a fact'; Wait = 'Wait-Memory never -Store $args[0]' }
        @{ Name = 'a wait for a lock'; Wait = 'Invoke-MemoryLock held { } -Store $args[0]' }
        @{ Name = 'a wait for a writer'; Wait = 'Set-Memory held 2 -Store $args[0]' }
        @{ Name = 'the same in a method'; Wait = '$args[0].Remember("held", 2)' }
    ) {
        $waiting = [Threading.ManualResetEventSlim]::new()
        Invoke-MemoryLock held {
            Update-Memory held {
                $_ = 1
                $run = Start-Runspace ([scriptblock]::Create("`$args[1].Set(); $Wait")) $store, $waiting
                $waiting.Wait(60000) | Should -BeTrue
                $run.Running.AsyncWaitHandle.WaitOne(200) | Should -BeFalse
                $run.Shell.BeginStop($null, $null).AsyncWaitHandle.WaitOne(20000) | Should -BeTrue
            }
        }
        Get-Memory held | Should -Be 1
    }

    It 'pops from either end, and gives nothing for an empty or missing list' {
        Set-Memory queue 1, (2, 3), 4
        (Pop-Memory queue), (Pop-Memory queue -First), (Pop-Memory queue | Measure-Object).Count | Should -Be 4, 1, 1
        @(Pop-Memory queue; Pop-Memory missing).Count | Should -Be 0
    }
}

Describe 'Coordination' {
    AfterEach { Close-TestStore }

    It 'undoes a transaction on every mount' {
        $null = Use-TestStore @{ Brain = 'Hybrid'; Mount = @(
                @{ Que = @() } + (New-StoreSpec Sqlite); @{ Que = 'y' } + (New-StoreSpec Yaml); @{ Que = 'm'; Brain = 'Memory' })
        }
        Get-ErrorId {
            Invoke-MemoryTransaction {
                's', 'y', 'm' | ForEach-Object { Set-Memory $_, k 1 }
                Set-Memory y, t 1 -ExpiresIn 5
            }
        } | Should -Be NotSupportedByBrain
        (Get-Memory).Count | Should -Be 0
    }

    It 'makes the store of a transaction current inside its block only' {
        $current, $other = (Use-TestStore), (New-MemoryStore Memory)
        Invoke-MemoryTransaction -Store $other { Set-Memory a 1; 'done' } | ForEach-Object { Get-MemoryStore } |
            Should -Be $current
        (Test-Memory a), (Test-Memory a -Store $other) | Should -Be $false, $true
    }

    It 'streams the output of a lock while it is held' {
        $null = Use-TestStore
        Invoke-MemoryLock job { 1; Set-Memory later $true } | ForEach-Object { Test-Memory later } | Should -BeFalse
    }

    It 'lets the errors of a lock reach the caller, and frees it when the pipeline stops' {
        $null = Use-TestStore
        & { Invoke-MemoryLock job { Write-Error soft -ErrorAction Continue; , (1, 2) } } 2>&1 | ForEach-Object { "$_" } |
            Should -Be soft, '1 2'
        Invoke-MemoryLock job { 1; Set-Memory reached $true } | Select-Object -First 1 | Should -Be 1
        { Invoke-MemoryLock job { 1 } | ForEach-Object { throw 'downstream' } } | Should -Throw -ExpectedMessage downstream
        Receive-Runspace (Start-Runspace { Invoke-MemoryLock job -Timeout 0 -Store $args[0] { 'free' } } (Get-MemoryStore)) |
            Should -Be free
        Test-Memory reached | Should -BeFalse
    }

    It 'runs a once-block again when its result has expired' {
        $null = Use-TestStore
        Invoke-MemoryOnce stale { 1 } -ExpiresIn 0 | Should -Be 1
        Invoke-MemoryOnce stale { 2 } -ExpiresIn 100 | Should -Be 2
        Invoke-MemoryOnce stale { 3 } -ExpiresIn 100 | Should -Be 2
    }
}
