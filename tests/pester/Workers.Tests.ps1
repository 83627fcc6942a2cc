BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Scripts on <_>' -ForEach $AllBrains {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain }
    AfterEach { Close-TestStore }

    It 'nest steps, and skip the inner ones that are done' {
        $ran = [Collections.Generic.List[string]]::new()
        $job = {
            Invoke-MemoryOnce ann @args {
                Invoke-MemoryOnce ann, account { $ran.Add('account') }
                if ($ran.Count -eq 1) { $ran.Add('failed'); throw 'no' }
                Invoke-MemoryOnce ann, mail { $ran.Add('mail') }
                'ready'
            }
        }
        $job | Should -Throw no
        (& $job), (& $job), (& $job -Force) | Should -Be ready, ready, ready
        $ran | Should -Be account, failed, mail, account, mail
    }

    It 'know that a step is unfinished when another thread ran the inner one' {
        $inner = { Invoke-MemoryOnce ann, account -Store $args[0] { } }
        { Invoke-MemoryOnce ann { Receive-Runspace (Start-Runspace $inner $store); throw 'no' } } | Should -Throw no
        Invoke-MemoryOnce ann { 'ran' } | Should -Be ran
    }

    It 'let -MaxCount holders in, and skip if asked' {
        $other = {
            param($store, $count)
            Invoke-MemoryLock l -Store $store -MaxCount $count -SkipIfLocked -Verbose { (Get-MemoryLock -Store $store).Que } 4>&1
        }
        Invoke-MemoryLock l -MaxCount 2 {
            2, 1 | ForEach-Object { "$((Receive-Runspace (Start-Runspace $other $store, $_)) -notlike 'Performing*')" }
        } | Should -Be 'l l', 'Skipped l, which is locked.'
    }

    It 'retry failed items, stop after -MaxFailures, and say how many are left' {
        1..5 | Add-Memory q, todo
        $failure = { Invoke-MemoryQueue q -MaxTries 1 -MaxFailures 1 { throw 'typo' } 3> $null } | Should -Throw -PassThru
        $failure.FullyQualifiedErrorId | Should -BeLike 'QueueFailed,*'
        Get-Memory q, todo | Should -Be 3, 4, 5
        $said = Invoke-MemoryQueue q -RetryFailed -MaxTries 1 -MaxFailures 1 { if ($_ -eq 1) { throw 'no' }; $_ } 3>&1
        $said.Where{ $_ -is [int] } | Should -Be 3, 4, 5, 2
        $said[-1] | Should -BeLike '1 item is in q,failed.*'
    }

    It 'keep the last n, and add only what is new' {
        1..5 | Add-Memory runs -Keep 3
        Add-Memory runs 6 -Keep 3
        5L, 7, 7, '7', @{ a = 1; b = 2 }, ([pscustomobject] @{ b = 2; a = 1 }) | Add-Memory runs -Unique
        (Get-Memory runs)[0..4] | Should -Be 4, 5, 6, 7, '7'
        (Get-Memory runs).Count | Should -Be 6
    }

    It 'add one value only if no element means the same' {
        $id, $long = (New-Guid), ('x' * 5000)
        Set-Memory seen 'a', 1L, 2.0, 3.00d, '4', $id, $long, @{ b = 1 }, 'clear'
        Set-Memory seen, 8 secret -Protect
        foreach ($old in 'a', 1, 2, 3, '4', $id, $long, 'secret') { Add-Memory seen $old -Unique }
        (Get-Memory seen).Count | Should -Be 9
        foreach ($new in 'A', '1', 4, 'b') { Add-Memory seen $new -Unique }
        (Get-Memory seen)[9..20] | Should -BeExactly 'A', '1', 4, 'b'
    }

    It 'protect in an update' {
        Set-Memory login @{ n = 1 }
        Update-Memory login -Protect { $_.n++ }
        (Get-MemoryItem login).IsProtected, (Get-Memory login).n | Should -Be $true, 2
    }
}

Describe 'Scripts' {
    BeforeEach { $store = Use-TestStore Sqlite }
    AfterEach { Close-TestStore }

    It 'count in a fixed window' {
        Update-Memory alert { $_++ } -ExpiresIn 30m
        $first = (Get-MemoryItem alert).ExpiresAt
        Update-Memory alert { $_++ } -ExpiresIn 2h -PassThru | Should -Be 2
        (Get-MemoryItem alert).ExpiresAt | Should -Be $first
        $first | Should -BeLessThan (Get-Date).AddMinutes(31)
    }

    It 'get plain hashtables, and insist on a value' {
        Set-Memory a @{ list = @([pscustomobject] @{ b = 1 }, 2); none = $null }
        $plain = Get-Memory a -AsHashtable -Required
        $plain.GetType(), $plain.list[0].GetType(), $plain.LIST[0].B | Should -Be ([hashtable]), ([hashtable]), 1
        { Get-Memory a, none -Required }, { Get-Memory b -Required }, { Get-Memory a, $null -Required } |
            ForEach-Object { "$(Get-ErrorId $_)" } | Should -Be '', ItemNotFound, InvalidQue
    }

    It 'show the output that could not be stored, and say that the block ran' {
        $said = [Collections.Generic.List[string]]::new()
        { Invoke-MemoryOnce pw { 'made ann'; [securestring]::new() } 3>&1 | ForEach-Object { $said.Add($_) } } |
            Should -Throw '*The block of pw ran, but its output was not stored*' -ErrorId 'SecretRefused,*'
        $said | Should -BeLike '*made ann*'
    }

    It 'read only what they take from a queue on a Layered store' {
        $layered = New-MemoryStore Layered -Option @{ Layers = $store, (New-MemoryStore Memory) }
        1..300 | Add-Memory q, todo -Store $layered

        # Reading the whole list would meet the damage.
        sqlite3 $store.Brain.Path "UPDATE fact SET value = 'damaged' WHERE value = '300'"
        Add-Memory q, todo 301 -Store $layered -ErrorAction Stop
        Invoke-MemoryQueue q -Store $layered { $_ } | Select-Object -First 3 | Should -Be 1, 2, 3
    } -Skip:(-not (Get-Command sqlite3 -ErrorAction Ignore))

    It 'wait for a store that is busy, and record the result that they hold' {
        $spec = @{ Brain = 'Sqlite'; Path = $store.Brain.Path; Option = @{ Timeout = 0.1 } }
        Add-Memory q, todo 1
        $isBusy = [Threading.ManualResetEventSlim]::new()
        $worker = Start-Runspace -ArgumentList $spec, $isBusy {
            param($spec, $isBusy)
            Use-MemoryStore (New-MemoryStore @spec)
            Invoke-MemoryQueue q -Wait { Set-Memory started 1; $null = $isBusy.Wait(60000); 'ran' } | Select-Object -First 1
            Close-MemoryStore
        }
        $null = Wait-Memory started -Timeout 60
        Invoke-MemoryTransaction {
            $isBusy.Set()
            while (-not ($worker.Shell.Streams.Warning.Count -or $worker.Running.IsCompleted)) { Start-Sleep -Milliseconds 50 }
        }
        Receive-Runspace $worker | Should -Be ran
        (Get-Memory q, doing).Count | Should -Be 0
    }

    It 'put an item back at SIGTERM' -Skip:$IsWindows {
        Add-Memory q, todo 1
        $worker = Start-Child -Spec @{ Brain = 'Sqlite'; Path = $store.Brain.Path } {
            Invoke-MemoryQueue q -MaxTries 1 { [Console]::WriteLine('running'); Start-Sleep 99 }
        }
        Read-Child $worker | Should -Be running
        sh -c "kill -TERM $($worker.Id)"
        $worker.WaitForExit()
        $worker.ExitCode, (ConvertTo-Text (Get-Memory q)) | Should -Be 143, '{"todo":[1],"doing":{}}'
    }

    It 'put back the items of four workers in one process, whose programs get SIGTERM too' -Skip:(-not $IsLinux) {
        1..4 | Add-Memory q, todo
        $workers = Start-Child -Launcher setsid -Spec @{ Brain = 'Sqlite'; Path = $store.Brain.Path } {
            1..4 | ForEach-Object -Parallel {
                Import-Module $using:ModulePath
                Invoke-MemoryQueue q -MaxTries 1 {
                    sh -c 'echo running; exec sleep 99' | ForEach-Object { [Console]::WriteLine($_) }
                }
            }
        }
        1..4 | ForEach-Object { Read-Child $workers | Should -Be running }
        sh -c "kill -TERM -$($workers.Id)"
        $workers.WaitForExit()
        @($workers.ExitCode; Get-Memory q, todo | Sort-Object) | Should -Be 143, 1, 2, 3, 4
    }

    It 'end with 143 as the first process of a container' -Skip:(-not (Test-CanMount)) {
        Add-Memory q, todo 1
        $launcher = 'unshare', '--map-root-user', '--pid', '--fork', '--mount-proc', '--kill-child'
        $worker = Start-Child -Launcher $launcher -Spec @{ Brain = 'Sqlite'; Path = $store.Brain.Path } {
            Invoke-MemoryQueue q -MaxTries 1 { sh -c 'kill -TERM 1'; Start-Sleep 99 }
        }
        $worker.WaitForExit()
        $worker.ExitCode, (Get-Memory q, todo) | Should -Be 143, 1
    }
}

Describe 'With kills, on <_>' -ForEach $Databases -Skip:$IsWindows {
    BeforeEach { $spec = New-StoreSpec $_; $store = Use-TestStore $spec }
    AfterEach { Close-TestStore }

    It 'nested steps all run, and only the one that was killed is repeated' {
        $random, $log, $killedIn = [Random]::new(3), "$TestDrive/$(New-Guid)", @()
        do {
            $job = Start-Child -Spec $spec -ArgumentList $log {
                $log = $args[0]
                foreach ($user in 'ann', 'bob') {
                    Invoke-MemoryOnce $user -Lease 30 {
                        foreach ($step in 1..5) {
                            Invoke-MemoryOnce $user, $step -Lease 30 {
                                [IO.File]::AppendAllText($log, "$user$step`n")
                                [Console]::WriteLine('running')
                                Start-Sleep -Milliseconds 30
                            }
                        }
                    }
                }
            }

            # Counting steps, not time, lets the job get on however busy the machine is.
            1..$random.Next(1, 5) | ForEach-Object { $null = $job.StandardOutput.ReadLine() }
            if (-not $job.WaitForExit($random.Next(60))) { Stop-Child $job $spec }
            $killedIn += Get-Content $log -Tail 1
        } while ($job.ExitCode -eq 137)
        $steps = Get-Content $log | Group-Object
        $steps.Count, $job.ExitCode | Should -Be 10, 0
        $killedIn.Count | Should -BeGreaterThan 2
        $steps.Where{ $_.Count -gt 1 + @($killedIn -eq $_.Name).Count }.Name | Should -BeNullOrEmpty
    }

    It '-MaxCount 3 has three holders among eight processes, and never a fourth' {
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $children = 1..8 | ForEach-Object {
            Start-Child -Spec $spec -ArgumentList $folder {
                $folder = $args[0]
                Add-Memory ready $PID
                $null = Wait-Memory ready -Until { $_.Count -eq 8 }
                foreach ($turn in 1..6) {
                    Invoke-MemoryLock reboot -MaxCount 3 -Lease 30 {
                        [IO.File]::WriteAllText("$folder/$PID", '')
                        Start-Sleep -Milliseconds 100
                        [Console]::WriteLine([IO.Directory]::GetFiles($folder).Count)
                        [IO.File]::Delete("$folder/$PID")
                        if ($turn -eq 2 -and $PID -in (Get-Memory ready)[0, 1]) { Stop-Process $PID }
                    }
                }
            }
        }
        $null = Wait-Memory ready -Until { $_.Count -eq 8 } -Timeout 300
        $children | Where-Object Id -In (Get-Memory ready)[0, 1] | ForEach-Object { $_.WaitForExit(); Stop-Child $_ $spec }
        $counts = $children.ForEach{ -split $_.StandardOutput.ReadToEnd() }
        $counts.Count, ($counts | Measure-Object -Maximum).Maximum | Should -Be 40, 3
    }
}

Describe 'A waiting worker' -Skip:(-not $env:REMEMBER_TEST_POSTGRES -or $IsWindows) {
    It 'outlives ten restarts of PostgreSQL, and loses no item' {
        $server = New-PostgresServer
        try {
            $spec = @{ Brain = 'Postgres'; Option = @{ ConnectionString = $server.PatientConnectionString; Timeout = 0.2 } }
            $store = Use-TestStore @{ Brain = 'Postgres'; Option = @{ ConnectionString = $server.ConnectionString } }
            1..300 | Add-Memory q, todo
            $worker = Start-Child -Spec $spec {
                Invoke-MemoryQueue q -Wait { [Console]::WriteLine($_); Start-Sleep -Milliseconds 10 } 3> $null
            }
            $ran = foreach ($restart in 1..10) {
                Read-Child $worker
                $server.Stop()
                Start-Sleep -Milliseconds 300
                $server.Start()
                $left = (Measure-Memory q, todo).Count
                $null = Wait-Memory q, todo -Until { $_.Count -lt $left -or $left -eq 0 } -Timeout 60
            }
            $null = Wait-Memory q -Until { $_.todo.Count + $_.doing.Count -eq 0 } -Timeout 90
            $worker.HasExited, (Test-Memory q, failed) | Should -Be $false, $false
            $worker.Kill()
            $ran + -split $worker.StandardOutput.ReadToEnd() | Should -Be (1..300)
        }
        finally { ${worker}?.Kill(); Close-TestStore; $server.Dispose() }
    }
}
