BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'A job on <_>' -ForEach $AllBrains {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain }
    AfterEach { Close-TestStore }

    It 'resumes after a failure, and starts afresh after a success' {
        $ran = [Collections.Generic.List[string]]::new()
        $block = {
            Invoke-MemoryOnce night, ly, fetch { $ran.Add('fetch') }
            if ($ran.Count -eq 1) { $ran.Add('failed'); throw 'no' }
            'done'
        }
        { Invoke-MemoryJob night, ly $block } | Should -Throw no
        $failed = Get-MemoryJob
        $failed.Name, $failed.State, $failed.Error, $failed.LastSuccess | Should -Be 'night,ly', Failed, no, $null
        $failed.Script | Should -BeLike "${PSCommandPath}:*"
        1, 2 | ForEach-Object { Invoke-MemoryJob night, ly $block } | Should -Be done, done
        $ran | Should -Be fetch, failed, fetch
        (Get-MemoryJob night -Since 1h).State | Should -Be Succeeded, Succeeded, Failed
        (Get-MemoryJob).LastSuccess | Should -BeGreaterOrEqual $failed.Started
        @(Get-MemoryJob other).Count, (Test-Memory night, ly) | Should -Be 0, $false
    }

    It 'is skipped while it runs, and is an error once it is late' {
        $other = {
            param($store, $lateAfter)
            try { Invoke-MemoryJob j -Store $store -LateAfter $lateAfter { 'ran' } } catch { $_.FullyQualifiedErrorId }
        }
        Invoke-MemoryJob j {
            Receive-Runspace (Start-Runspace $other $store, '1h') | Should -BeNullOrEmpty
            Receive-Runspace (Start-Runspace $other $store, 0) | Should -BeLike 'LockTimeout,*'
            (Get-MemoryJob).State, (Get-MemoryJob).Late, (Get-MemoryLock).Kind | Should -Be Running, $true, Job
        }
        (Get-MemoryJob -Since 1h).State | Should -Be Skipped, Skipped, Succeeded
    }
}

Describe 'A job' {
    BeforeEach { $store = Use-TestStore }
    AfterEach { Close-TestStore }

    It 'keeps its last 100 runs, whatever was skipped' {
        { Invoke-MemoryJob j { throw 'first' } } | Should -Throw
        $others = { foreach ($i in 1..105) { Invoke-MemoryJob j { } -Store $args[0] } }
        Invoke-MemoryJob j { Receive-Runspace (Start-Runspace $others $store) }
        (Get-MemoryJob -Since 1h | Group-Object State | ForEach-Object { "$($_.Count) $($_.Name)" }) |
            Should -Be '1 Failed', '100 Skipped', '1 Succeeded'
        1..99 | ForEach-Object { Invoke-MemoryJob j { } }
        (Get-MemoryJob -Since 1h).State -ne 'Skipped' | Should -Be (, 'Succeeded' * 100)
    }

    It 'fails for {<_>}' -ForEach @(
        { Write-Error no }, { & $TestDrive/exit.ps1; 'later' }, { exit 0 }, { Set-Memory j, data 1 }, { Invoke-MemoryJob j { } }
        { Add-Memory q, todo 1; Invoke-MemoryQueue q -MaxTries 1 { throw 'no' } 3> $null }
    ) {
        Set-Content $TestDrive/exit.ps1 'exit 1'
        $block = $_
        { Invoke-MemoryJob j $block } | Should -Throw
        (Get-MemoryJob).State, (Test-Memory j) | Should -Be Failed, $false
    }

    It 'refuses a que that holds other data, the root and a transaction' {
        Set-Memory host, web1 1
        { Invoke-MemoryJob host { } }, { Invoke-MemoryJob @() { } }, { Invoke-MemoryJob '(jobs)' { } },
        { Invoke-MemoryTransaction { Invoke-MemoryJob j { } } } |
            ForEach-Object { Get-ErrorId $_ } | Should -Be OwnQue, InvalidQue, InvalidQue, WaitInTransaction
        Get-Memory host, web1 | Should -Be 1
    }

    It 'gives its output as it is made, and what the next command does is not its own' {
        Set-Content $TestDrive/exit.ps1 'exit 1'
        $module = New-Module { filter Use-Script { & $args[0]; $_ } }
        Invoke-MemoryJob j { Set-Memory n 1; 'a'; Set-Memory n 2; 'b' } | Use-Script $TestDrive/exit.ps1 |
            ForEach-Object { "$_$(Get-Memory n)" } | Should -Be a1, b2
        Invoke-MemoryJob j { 'a'; 'b' } | Select-Object -First 1 | Should -Be a
        (Get-MemoryJob -Since 1h).State | Should -Be Failed, Succeeded
    }

    It 'records that Ctrl+C stopped it, and nothing under -WhatIf' {
        Invoke-MemoryJob j -WhatIf { throw 'ran' }
        Get-MemoryJob | Should -BeNullOrEmpty
        $run = Start-Runspace { Use-MemoryStore $args[0]; Invoke-MemoryJob j { Set-Memory in 1; Start-Sleep 100 } } $store
        $null = Wait-Memory in -Timeout 60
        $run.Shell.Stop()
        (Get-MemoryJob).State, (Get-MemoryJob).Error | Should -Be Failed, 'It was stopped before its end.'
    }

    It 'has a protected value masked in its record' {
        Set-Memory login @{ password = 'Tr0ub4dor' } -Protect
        { Invoke-MemoryJob j { throw "Bad password $((Get-Memory login).password)." } } | Should -Throw
        (Get-MemoryJob).Error | Should -Be 'Bad password (protected).'
    }

    It 'goes along in a backup of any kind: <_>' -ForEach '.db', '.json', '.yaml' {
        Invoke-MemoryJob j -LateAfter 0 { }
        $before = Get-MemoryJob | Select-Object Name, State, Late, Started, LastSuccess | ConvertTo-Csv
        Export-Memory $TestDrive/backup$_
        Import-Memory $TestDrive/backup$_ -Force 3> $null
        Get-MemoryJob | Select-Object Name, State, Late, Started, LastSuccess | ConvertTo-Csv | Should -Be $before
    }

    It 'is retired with its steps by Remove-Memory, but not by one of its runs, nor while it runs' {
        { Invoke-MemoryJob a { Invoke-MemoryOnce a, step { }; throw 'no' } } | Should -Throw no
        Invoke-MemoryJob b {
            $retire = { Use-MemoryStore $args[0]; try { Get-MemoryJob b | Remove-Memory } catch { $_.FullyQualifiedErrorId } }
            Receive-Runspace (Start-Runspace $retire $store)
        } | Should -BeLike 'LockTimeout,*'
        Get-ErrorId { Get-MemoryJob a -Since 1h | Remove-Memory } | Should -Be InvalidOption
        Get-MemoryJob a | Remove-Memory
        (Get-MemoryJob).Name, (Test-Memory a) | Should -Be b, $false
    }

    It 'has a view that fits 80 columns, and Tab' {
        { Invoke-MemoryJob backup, db1 -LateAfter 0 { throw "The disk is full.`n" + 'word ' * 99 } } | Should -Throw
        $lines = (Get-MemoryJob | Out-String -Width 80) -split '\r?\n'
        $lines -match '^backup,db1 +Failed +late .* The disk is full\. word' | Should -HaveCount 1
        ($lines | Measure-Object Length -Maximum).Maximum | Should -BeLessOrEqual 80
        'Get-MemoryJob ', 'Get-MemoryJob backup,' | ForEach-Object { (TabExpansion2 $_).CompletionMatches.CompletionText } |
            Should -Be backup, db1
    }
}

Describe 'Jobs in real processes, on <_>' -ForEach $Databases {
    BeforeEach { $spec = New-StoreSpec $_; $store = Use-TestStore $spec }
    AfterEach { Close-TestStore }

    It 'are told apart in one listing' {
        Skip-KillOnWine $spec
        $ends = [ordered] @{
            ok      = '-LateAfter 1h { }'
            threw   = '{ throw "no route" }'
            item    = '{ Add-Memory q,todo web9; Invoke-MemoryQueue q -MaxTries 1 { throw "dead" } }'
            stopped = '-LateAfter 0 { }'
        }
        $ends.Keys | ForEach-Object { (Invoke-Scheduled "Invoke-MemoryJob $_ $($ends[$_])" $spec).ExitCode } |
            Should -Be 0, 1, 1, 0
        $children = foreach ($job in ('killed', '1h', 1), ('running', '1h', 60), ('hangs', 0, 60)) {
            Start-Child -Spec $spec -ArgumentList $job {
                Invoke-MemoryJob $args[0] -LateAfter $args[1] -Lease $args[2] { [Console]::WriteLine('in'); Start-Sleep 999 }
            }
        }
        try {
            $children | Read-Child | Should -Be in, in, in
            $children[0].Kill()
            while (Get-MemoryLock killed) { Start-Sleep -Milliseconds 50 }
            Get-MemoryJob | ForEach-Object { "$($_.Name) $($_.State) $($_.Late) $($_.Error -replace '\. Mend.*')".Trim() } |
                Should -Be 'hangs Running True', 'item Failed False 1 item went to q,failed: web9: dead', 'killed Died False',
                'ok Succeeded False', 'running Running False', 'stopped Succeeded True', 'threw Failed False no route'
        }
        finally { $children.ForEach{ $_.Kill(); $_.WaitForExit() } }
    }

    It 'have succeeded only if their block finished, and never stay running, whenever they are killed' {
        Skip-KillOnWine $spec
        $random = [Random]::new(1)
        foreach ($round in 1..5) {
            $child = Start-Child -Spec $spec -ArgumentList $round {
                $round = $args[0]
                foreach ($turn in 1..99) {
                    Invoke-MemoryJob $round -Lease 30 {
                        Invoke-MemoryOnce $round, step { }
                        Update-Memory ended, $round { $_++ }
                    }
                    [Console]::WriteLine('ran')
                }
            }
            $null = Read-Child $child
            Start-Sleep -Milliseconds $random.Next(10, 90)
            Stop-Child $child $spec
        }
        while (Get-MemoryLock) { Start-Sleep -Milliseconds 50 }
        foreach ($round in 1..5) {
            $states = @((Get-MemoryJob $round -Since 1h).State)
            $states[0] | Should -BeIn Died, Succeeded
            $states | Select-Object -Skip 1 | ForEach-Object { $_ | Should -Be Succeeded }
            (Get-Memory ended, $round) - ($states -eq 'Succeeded').Count | Should -BeIn 0, ($states -eq 'Died').Count
        }
    }
}

Describe "The guide's job" -Skip:$IsWindows {
    BeforeAll { $outer, $env:REMEMBER_HOME = $env:REMEMBER_HOME, "$TestDrive/home" }
    AfterAll { Close-MemoryStore scan; $env:REMEMBER_HOME = $outer }

    It 'scans every healthy server on each of ten nights, while one is dead' {
        . $PSScriptRoot/../../build/Markdown.ps1
        $blocks = (Read-Markdown $PSScriptRoot/../../docs/guide.md).Where{ $_.Language -eq 'powershell' }.Text
        Set-Content $TestDrive/Scan.ps1 ([regex]::Match("$blocks", "(?s)Set-Content Scan.ps1 @'\n(.*?)\n'@").Groups[1].Value)
        Set-Content $TestDrive/Servers.ps1 {
            function Get-ServerInfo($Name) { $Name -eq 'dead' ? $(throw 'no route') : @{ freeGB = 50; night = $night } }
        }
        $store = New-MemoryStore -Name Scan
        Set-Memory login x -Store $store
        Set-Memory config, servers web1, dead, db1 -Store $store
        Close-MemoryStore $store
        foreach ($night in 1..10) {
            Get-ErrorId { & $TestDrive/Scan.ps1 3> $null } | Should -Be QueueFailed
            (Find-Memory host, *, night -Store scan).Value | Should -Be $night, $night
            Get-Memory scan, failed -Store scan | ForEach-Object Item | Should -Be dead
        }
    }
}
