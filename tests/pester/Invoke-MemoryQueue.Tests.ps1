BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'A queue on <_>' -ForEach $AllBrains {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain }
    AfterEach { Close-TestStore }

    It 'runs its items in order, also those that the block adds, and leaves nothing behind' {
        Set-Memory scan, todo 'a', $null, (1, 2), @{ k = 'v' }
        Invoke-MemoryQueue scan { if ('a' -eq $_) { Add-Memory scan, todo last } else { ConvertTo-Text $_ } } |
            Should -Be 'null', '[1,2]', '{"k":"v"}', '"last"'
        ConvertTo-Text (Get-Memory scan) | Should -Be '{"todo":[],"doing":{}}'
        Get-MemoryLock | Should -BeNullOrEmpty
    }

    It 'tries a failed item again, later each time, and gives up after -MaxTries' {
        Set-Memory scan, todo bad, once, good
        $starts = [Collections.Generic.List[datetime]]::new()
        $output = Invoke-MemoryQueue scan -RetryAfter 0.1 -MaxFailures 1 -WarningVariable warnings 3>$null {
            if ($_ -eq 'bad') { $starts.Add((Get-Date)); 'dropped'; Write-Error 'no route' }
            if ($_ -eq 'once' -and -not (Test-Memory seen)) { Set-Memory seen 1; throw 'busy' }
            $_
        }
        $output | Sort-Object | Should -Be good, once
        ($starts[1] - $starts[0]).TotalSeconds | Should -BeGreaterThan 0.09
        ($starts[2] - $starts[1]).TotalSeconds | Should -BeGreaterThan 0.19
        $failed = Get-Memory scan, failed
        $failed.Item, $failed.Error, $failed.Tries | Should -Be bad, 'no route', 3
        $failed.Time | Should -BeGreaterThan $starts[1]
        "$warnings" | Should -BeLike ('*dropped Try 1 of 3 failed for bad, which is tried again in 0.1 s: no route*' +
            'Try 3 of 3 failed for bad, which is now in scan,failed: no route*')
    }

    It 'holds no writer off, and at Ctrl+C puts its item back uncounted' {
        Set-Memory scan, todo a, b, c
        $worker = Start-Runspace -ArgumentList $store {
            Use-MemoryStore $args[0]
            Invoke-MemoryQueue scan -MaxTries 1 { if ($_ -eq 'b') { Set-Memory started 1; Start-Sleep 100 } }
        }
        $null = Wait-Memory started -Timeout 60
        Add-Memory scan, todo d
        (Get-Memory scan, doing).Values.Item | Should -Not -BeNullOrEmpty
        Get-MemoryLock scan | ForEach-Object { "$($_.Que) $($_.Kind)" } | Should -Be 'scan Queue'
        $worker.Shell.Stop()
        ConvertTo-Text (Get-Memory scan) | Should -Be '{"todo":["b","c","d"],"doing":{}}'
    }
}

Describe 'Invoke-MemoryQueue' {
    BeforeEach { $store = Use-TestStore }
    AfterEach { Close-TestStore }

    It 'emits output only when the item is recorded, and holds no other item meanwhile' {
        Set-Memory scan, todo a, b, c
        Invoke-MemoryQueue scan { $_ } | ForEach-Object { "$_ $((Get-Memory scan, doing).Count)" } | Select-Object -First 1 |
            Should -Be 'a 0'
        Get-Memory scan, todo | Should -Be b, c
    }

    It 'goes on with other items while one waits, and a later worker keeps its count' {
        Set-Memory scan, todo bad, good
        Invoke-MemoryQueue scan -RetryAfter 1h { if ($_ -eq 'bad') { throw 'no' } $_ } 3> $null | Select-Object -First 1 |
            Should -Be good
        Get-MemoryItem scan, doing | Update-Memory { $_.RetryAt = [datetime] '2020-01-01' }
        Invoke-MemoryQueue scan -MaxTries 2 -MaxFailures 1 { Add-Memory runs $_; throw 'no' } 3> $null
        (Get-Memory runs), (Get-Memory scan, failed).Tries | Should -Be bad, 2
    }

    It 'takes first the item that Ctrl+C interrupted, also before a long list' {
        Set-Memory scan, todo (1..1500)
        $worker = Start-Runspace { Use-MemoryStore $args[0]; Invoke-MemoryQueue scan { Set-Memory in 1; Start-Sleep 100 } } $store
        $null = Wait-Memory in -Timeout 60
        $worker.Shell.Stop()
        Invoke-MemoryQueue scan -Verbose { } 4>&1 | Where-Object Message -Like 'Running*' | Select-Object -First 1 |
            ForEach-Object Message | Should -Be 'Running 1, try 1.'
    }

    It 'returns only when the other workers have finished, and with -Wait not even then' {
        $waiting = Start-Runspace -ArgumentList $store {
            Use-MemoryStore $args[0]
            Invoke-MemoryQueue scan -Wait { Set-Memory in 1; Start-Sleep -Milliseconds 300; Set-Memory out 1 }
        }
        Add-Memory scan, todo a
        $null = Wait-Memory in -Timeout 60
        Invoke-MemoryQueue scan { 'ran twice' } | Should -BeNullOrEmpty
        Test-Memory out | Should -BeTrue
        foreach ($look in 1..600) {
            if ($shown = @($waiting.Shell.Streams.Progress.ReadAll().StatusDescription) -like 'scan: 1 done*') { break }
            Start-Sleep -Milliseconds 100
        }
        $shown[0] | Should -Be 'scan: 1 done, 0 failed, 0 to do'
        $waiting.Running.IsCompleted | Should -BeFalse
        $waiting.Shell.Stop()
    }

    It 'counts a try that is left by exit, which would otherwise stop every worker' {
        $spec = New-StoreSpec Sqlite
        $code = 'Add-Memory scan,todo a, b; Invoke-MemoryQueue scan -MaxTries 1 { exit 3 }'
        (Invoke-Scheduled $code $spec).ExitCode | Should -Be 3
        $null = Use-TestStore $spec
        (Get-Memory scan, failed).Error | Should -BeLike "*'exit 3'*"
    }

    It 'warns, and drops the output, if the item was removed while it ran' {
        Set-Memory scan, todo a, b
        Invoke-MemoryQueue scan { Remove-Memory scan; 'output' } 3>&1 | Should -BeLike 'a was taken out of scan,doing*'
    }

    It 'warns where there is no queue, and does nothing under -WhatIf' {
        Invoke-MemoryQueue scna { } 3>&1 | Should -BeLike 'There is no queue at scna*'
        Set-Memory scan, todo @('a')
        Invoke-MemoryQueue scan -WhatIf { 'ran' } | Should -BeNullOrEmpty
        ConvertTo-Text (Get-Memory) | Should -Be '{"scan":{"todo":["a"]}}'
    }

    It 'refuses <Slip>' -ForEach @(
        @{ Slip = 'the que of the list'; Id = 'NotAMap'; Call = { Invoke-MemoryQueue scan, todo { } } }
        @{ Slip = 'one item as todo'; Id = 'NotAList'; Call = { Set-Memory other, todo a; Invoke-MemoryQueue other { } } }
        @{ Slip = 'an item in doing'; Id = 'InvalidValue'; Call = { Set-Memory scan, doing, x a; Invoke-MemoryQueue scan { } } }
        @{ Slip = 'a transaction'; Id = 'WaitInTransaction'; Call = { Invoke-MemoryTransaction { Invoke-MemoryQueue scan { } } } }
    ) {
        Set-Memory scan, todo a, b
        Get-ErrorId $Call | Should -Be $Id
        Get-Memory scan, todo | Should -Be a, b
    }

    It 'does not wait for itself' {
        Set-Memory scan, todo @('a')
        Invoke-MemoryQueue scan { Get-ErrorId { Invoke-MemoryQueue scan { } } } | Should -Be StoreBusy
    }
}

Describe 'Worker processes on <_>' -ForEach $Databases {
    It 'lose no item, and repeat one only after a failure or a kill' {
        $count = [int] ($env:REMEMBER_TEST_ITEMS ?? 100)
        $spec, $logs, $random = (New-StoreSpec $_), "$(New-Item $TestDrive/$(New-Guid) -ItemType Directory)", [Random]::new(17)
        Skip-KillOnWine $spec
        $null = Use-TestStore $spec
        $hopeless, $deadly = (11, 22, 33, 44, 55), 66
        Set-Memory scan, todo (1..$count)
        $work = {
            param($logs)
            Invoke-MemoryQueue scan -RetryAfter 0.05 -Lease 30 -MaxFailures 100 -WarningAction SilentlyContinue {
                $outcome = if ($_ -in 11, 22, 33, 44, 55 -or ($_ % 10 -eq 0 -and -not (Test-Path $logs/$_.seen))) { 'fails' }
                [IO.File]::AppendAllText("$logs/$PID.log", "$_ $($outcome ?? 'runs')`n")
                if ($_ -eq 66) { [Diagnostics.Process]::GetCurrentProcess().Kill() }
                if ($outcome) { [IO.File]::WriteAllText("$logs/$_.seen", ''); throw 'no' }
                Start-Sleep -Milliseconds 20
                if ($_ % 2) { $_ }
            } | Out-Null
        }

        $all = [Collections.Generic.List[Diagnostics.Process]]::new()
        $nextKill, $watch = ($count - 20), [Diagnostics.Stopwatch]::StartNew()
        try {
            while (($left = @(Get-Memory scan, todo).Count) + (Get-Memory scan, doing -Default @{}).Count) {
                $watch.Elapsed | Should -BeLessThan $Patience
                $dead, $alive = $all.Where({ $_.HasExited }, 'Split')
                $dead.ForEach{ Stop-Child $_ $spec }
                if ($alive.Count -lt ($left ? 4 : 1)) { $all.Add((Start-Child $work -Spec $spec -ArgumentList $logs)) }
                elseif ($left -and $left -lt $nextKill) { $alive[$random.Next(4)].Kill(); $nextKill = $left - 80 }
                Start-Sleep -Milliseconds 100
            }
            $all | ForEach-Object { $null = $_.WaitForExit(60000) }
        }
        finally { $all | ForEach-Object Kill }
        $failed = Get-Memory scan, failed
        Close-TestStore

        $all | ForEach-Object { $_.StandardError.ReadToEnd() } | Where-Object { $_ } | Should -BeNullOrEmpty
        $runs = foreach ($process in $all) {
            $lines = @(Get-Content "$logs/$($process.Id).log" -ErrorAction Ignore)
            for ($i = 0; $i -lt $lines.Count; $i++) {
                $item, $outcome = -split $lines[$i]
                $isKilled = $process.ExitCode -ne 0 -and $i -eq $lines.Count - 1
                [pscustomobject] @{ Item = [int] $item; Outcome = $outcome; IsExcused = $outcome -eq 'fails' -or $isKilled }
            }
        }
        $failedItems = $failed | ForEach-Object { $_.Item }
        $hopeless + $deadly | Should -BeIn $failedItems
        $failed.Tries | Select-Object -Unique | Should -Be 3
        ($failed | Where-Object Item -EQ $deadly).Error | Should -BeLike '*died*'
        ($runs.Where{ $_.Outcome -eq 'runs' }.ForEach{ $_.Item } + $failedItems | Sort-Object -Unique) -join ',' |
            Should -Be (1..$count -join ',')
        $runs.Where{ -not $_.IsExcused } | Group-Object Item | Where-Object Count -GT 1 | Should -BeNullOrEmpty
        Write-Verbose "$($runs.Count) runs by $($all.Count) workers, $($failed.Count) failed" -Verbose:($count -gt 100)
    }
}

Describe 'An item on <_>' -ForEach ($Databases + 'Memory') {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain @{ History = '1d' } }
    AfterEach { Close-TestStore }

    It 'an item that is too deep for a queue goes to failed' {
        $deep = 1
        1..509 | ForEach-Object { $deep = @{ d = $deep } }
        $deep, 'next' | Add-Memory q, todo
        Invoke-MemoryQueue q -MaxFailures 1 { $_ } 3> $null | Should -Be next
        (Get-Memory q, failed, 0).Error | Should -BeLike '*levels deep*'
    }
}
