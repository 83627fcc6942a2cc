BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1

    function Wait-Until([scriptblock] $Condition) {
        $watch = [Diagnostics.Stopwatch]::StartNew()
        while (-not (& $Condition)) { $watch.Elapsed | Should -BeLessThan $Patience; Start-Sleep -Milliseconds 20 }
    }

    # Gives the run once it has said that it waits.
    function Start-Waiter([string] $Script, [object[]] $ArgumentList) {
        $run = Start-Runspace ([scriptblock]::Create($Script)) $ArgumentList
        Wait-Until { $run.Shell.Streams.Verbose.Message -like 'Waiting for*' }
        $run
    }
}

Describe 'Locks on <_>' -ForEach $AllBrains {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain }
    AfterEach { Close-TestStore }

    It 'are listed with their que, kind and holder' {
        Get-MemoryLock | Should -BeNullOrEmpty
        $odd = "a b`n'%é"
        Invoke-MemoryLock site, $odd {
            $null = Invoke-MemoryOnce Site, step {
                $held = Get-MemoryLock SITE
                $held.ForEach{ "$($_.Kind) $($_.Que -join '/')" } | Should -BeExactly "Lock site/$odd", 'Once Site/step'
                $held[0].User, $held[0].Machine, $held[0].Process |
                    Should -Be ([Environment]::UserName), ([Environment]::MachineName), $PID
                ((Get-Date) - $held[0].Since).TotalSeconds | Should -BeLessThan 60
                (Get-MemoryLock site, step | Out-String -Width 200) | Should -BeLike "*Site,step*Once*$PID*"
                Get-MemoryLock site, step, deeper | Should -BeNullOrEmpty
            }
        }
        Get-MemoryLock | Should -BeNullOrEmpty
    }

    It 'go to waiters in order of arrival, and not back to the holder' {
        $script = 'param($store, $n) Invoke-MemoryLock job -Store $store -Verbose { Add-Memory order $n -Store $store }'
        $waiters = Invoke-MemoryLock job { 1..3 | ForEach-Object { Start-Waiter $script $store, $_ } }
        Invoke-MemoryLock job { Add-Memory order 4 }
        $waiters | ForEach-Object { Receive-Runspace $_ }
        Get-Memory order | Should -Be 1, 2, 3, 4
    }
}

Describe 'A wait for a lock' {
    AfterEach { Close-TestStore }

    It 'shows progress that names the holder, and takes it away before the block runs' {
        $store = Use-TestStore
        $waiter = Invoke-MemoryLock job {
            $run = Start-Runspace { Invoke-MemoryLock job -Store $args[0] { Write-Progress block } } $store
            Wait-Until { $run.Shell.Streams.Progress.Activity -eq 'Invoke-MemoryLock' }
            $run
        }
        $null = $waiter.Shell.EndInvoke($waiter.Running)
        $last, $block = $waiter.Shell.Streams.Progress | Select-Object -Last 2
        $last.StatusDescription | Should -BeLike "Waiting for *process $PID on *the lock on job"
        $last.RecordType, $block.Activity | Should -Be Completed, block
    }

    It 'is listed under the que of its mount' {
        $null = Use-TestStore @{ Brain = 'Hybrid'; Mount = @{ Que = @(); Brain = 'Memory' }, @{ Que = 'a'; Brain = 'Memory' } }
        Invoke-MemoryLock a, b { (Get-MemoryLock).Que; (Get-MemoryLock a).Que; Get-MemoryLock b } | Should -Be a, b, a, b
    }
}

Describe 'The file of a <_> store' -ForEach 'Sqlite', 'Yaml' {
    BeforeAll { $brain = $_ }
    BeforeEach {
        $spec = New-StoreSpec $brain
        $store = Use-TestStore $spec
    }
    AfterEach { Close-TestStore }

    It 'goes to writers in order of arrival, and StoreBusy names the one who has it' {
        $script = 'param($spec, $n) Use-MemoryStore (New-MemoryStore @spec); Add-Memory order $n -Verbose; Close-MemoryStore'
        $hasty = New-MemoryStore $brain $spec.Path -Option @{ Timeout = 0 }

        # A waiter that the machine holds up for a second is passed over, by design. Without a line, 4 would come first.
        foreach ($try in 1..5) {
            Remove-Memory order
            $waiters = Invoke-MemoryTransaction {
                1..3 | ForEach-Object { Start-Waiter $script $spec, $_ }
                Wait-Until {
                    $busy = Start-Runspace { try { Set-Memory a 1 -Store $args[0] -ErrorAction Stop } catch { "$_" } } $hasty
                    (Receive-Runspace $busy) -like "*It is *process $PID on $([Environment]::MachineName), since*"
                }
            }
            Add-Memory order 4
            $waiters | ForEach-Object { Receive-Runspace $_ }
            if ("$(Get-Memory order)" -eq '1 2 3 4') { break }
        }
        Close-MemoryStore $hasty
        Get-Memory order | Should -Be 1, 2, 3, 4
    }

    It 'frees at once the locks of a process that is killed, and is left with no side files' {
        $victim = Start-Child -Spec $spec {
            Invoke-MemoryOnce step -Lease 600 { Update-Memory n { Start-Sleep 0.2; [Console]::WriteLine('in'); Start-Sleep 100 } }
        }
        try {
            Read-Child $victim | Should -Be in
            (Get-MemoryLock).Process | Should -Be $victim.Id
            Get-ErrorId { Invoke-MemoryOnce step -Timeout 0 { } } | Should -Be LockTimeout
        }
        finally { $victim.Kill(); $victim.WaitForExit() }
        Get-MemoryLock | Should -BeNullOrEmpty
        Invoke-MemoryOnce step -Timeout 2 { 'resumed' } | Should -Be resumed
        Close-MemoryStore
        (Get-ChildItem $TestDrive -Force -Filter "*$(Split-Path $spec.Path -Leaf)*").FullName | Should -Be $spec.Path
    }
}

Describe 'Processes that all want one <Kind> on <Brain>' -ForEach @(
    $Databases | ForEach-Object { @{ Brain = $_; Kind = 'lock'; Turn = 'Invoke-MemoryLock job' } }
    @{ Brain = 'Sqlite'; Kind = 'file'; Turn = 'Invoke-MemoryTransaction' }
) {
    It 'get the same number of turns, within a factor of two' {
        $count, $spec = [int] ($env:REMEMBER_TEST_WAITERS ?? 3), (New-StoreSpec $Brain)
        $null = Use-TestStore $spec
        $log = "$TestDrive/$(New-Guid).log"
        $loop = [scriptblock]::Create(@"
            while (-not (Test-Memory stop)) { $Turn { Add-Content '$log' `$PID; Start-Sleep -Milliseconds 10 } }
"@)
        function Read-Log { Invoke-Expression "$Turn { Get-Content '$log' -ErrorAction Ignore }" }
        $children = 1..$count | ForEach-Object { Start-Child $loop -Spec $spec }
        try {
            # The turns are counted from when all have started, until there are enough to compare.
            Wait-Until { @(Read-Log | Select-Object -Unique).Count -eq $count }
            $before = @(Read-Log).Count
            Wait-Until { @(Read-Log).Count -ge $before + 30 * $count }
        }
        finally { Set-Memory stop 1 }
        Receive-Child $children
        $taken = Get-Content $log | Select-Object -Skip $before -First (30 * $count)
        $turns = $children.Id | ForEach-Object { @($taken -eq "$_").Count } | Measure-Object -Minimum -Maximum
        Close-TestStore
        Write-Verbose "From $($turns.Minimum) to $($turns.Maximum) turns" -Verbose:($count -gt 3)
        $turns.Maximum | Should -BeLessOrEqual ($turns.Minimum * 2)
    }
}
