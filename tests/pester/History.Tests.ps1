BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1

    function Get-Line {
        Get-MemoryHistory @args | ForEach-Object { "$($_.Action) $($_.Que -join ',') $($_.Before)>$($_.After)" }
    }
}

Describe 'The history on <_>' -ForEach ($Databases + 'Memory') {
    BeforeEach { $store = Use-TestStore $_ @{ History = '1d' } }
    AfterEach { Close-TestStore }

    It 'says who changed what, and from which line, for commands, the drive and hives' {
        Set-Memory a 0
        $path = (Get-MemoryItem).PSPath
        Set-Content $TestDrive/writes.ps1 'Set-Memory a 1', 'Set-Item $path 2', '(Get-MemoryHive).a.SET(3)'
        & $TestDrive/writes.ps1
        Get-Line a -First 3 | Should -Be 'Set a 2>3', 'Set a 1>2', 'Set a 0>1'
        $changes = Get-MemoryHistory a -First 3
        $changes.Script | Should -Be (3, 2, 1).ForEach{ "$(Join-Path $TestDrive writes.ps1):$_" }
        $changes[0].User, $changes[0].Machine, $changes[0].Process |
            Should -Be ([Environment]::UserName), ([Environment]::MachineName), $PID
        $changes[0].Id | Should -BeGreaterThan $changes[1].Id
    }

    It 'never has what a merge with an expiry time brings' {
        Set-Memory login @{ user = 'me' }
        'login', 'new' | ForEach-Object { Set-Memory $_ @{ token = 'hidden' } -Merge -ExpiresIn 1h }
        (Get-Memory login).Keys | Should -Be user, token
        (Get-MemoryItem).ExpiresAt.Count | Should -Be 2
        ConvertTo-Text (Get-MemoryHistory | Select-Object Before, After) | Should -Not -BeLike '*hidden*'
    }

    It 'has each run of a step, and undoing one makes the step run again' {
        { Invoke-MemoryOnce step { throw 'no disk' } } | Should -Throw 'no disk'
        Invoke-MemoryOnce step { Start-Sleep -Milliseconds 30; 1 } | Should -Be 1
        Invoke-MemoryOnce step { 2 } | Should -Be 1
        Invoke-MemoryOnce cache, token -ExpiresIn 1h { 'secret' } | Should -Be secret
        $ran, $failed = Get-MemoryHistory step
        $ran.Action, $ran.After, $failed.Action, $failed.Error | Should -Be Ran, 1, Failed, 'no disk'
        $ran.Duration.TotalMilliseconds | Should -BeGreaterThan 20
        Get-Line cache, token | Should -Be 'Ran cache,token >'

        Undo-Memory step
        Undo-Memory cache, token
        Invoke-MemoryOnce step { 3 } | Should -Be 3
        Invoke-MemoryOnce cache, token { 4 } | Should -Be 4
    }

    It 'has piped removals as one change, which one undo brings back' {
        Set-Memory host ([ordered] @{ a = 1; b = @{ os = 'bsd' }; c = 3; d = 4 })
        Get-MemoryItem host | Where-Object Key -NE c | Remove-Memory -ErrorAction Stop
        @((Get-MemoryHistory host -First 3).Id | Select-Object -Unique).Count | Should -Be 1
        Undo-Memory host -ErrorAction Stop 3>&1 | Should -BeNullOrEmpty
        ConvertTo-Text (Get-Memory host) | Should -Be '{"a":1,"b":{"os":"bsd"},"c":3,"d":4}'

        { Get-MemoryItem host | ForEach-Object { $_.Key -eq 'c' ? $(throw 'no') : $_ } | Remove-Memory } | Should -Throw no
        (Get-Memory host).Keys | Should -Be a, b, c, d
    }

    It 'keeps the failure of a step whose transaction is rolled back' {
        { Invoke-MemoryTransaction { Set-Memory a 1; Invoke-MemoryOnce step { throw 'no disk' } } } | Should -Throw 'no disk'
        Get-Line | Should -Be 'Failed step >'
    }
}

Describe 'Undo-Memory' {
    BeforeEach { $spec = New-StoreSpec Sqlite; $store = Use-TestStore $spec }
    AfterEach { Close-TestStore }

    It 'takes a time, its text or a duration for -Since, and nothing that could be misread' {
        Set-Memory n 1
        $time = (Get-MemoryHistory n -First 1).Time
        Set-Memory n 2
        foreach ($since in $time, $time.ToUniversalTime(), [datetimeoffset] $time, $time.ToString('O')) {
            Get-Line n -Since $since | Should -Be 'Set n 1>2'
        }
        (Get-Line n -Since 7d).Count, (Get-Line n -Since 600s).Count | Should -Be 2, 2
        foreach ($since in $null, '14:30', 'yesterday') {
            { Undo-Memory n -Since $since } | Should -Throw '*-Since cannot be*'
        }
        Undo-Memory n -Since 5m
        Test-Memory n | Should -BeFalse
    }

    It 'warns of a mount that it left alone, and says why there is nothing to undo' {
        $mounts = @{ Que = @(); Brain = 'Sqlite'; Path = $spec.Path }, @{ Que = 'temp'; Brain = 'Memory' }
        $hybrid = New-MemoryStore Hybrid -Mount $mounts
        Get-ErrorId { Undo-Memory a -Store $hybrid } | Should -Be NothingToUndo
        Test-Path $spec.Path | Should -BeFalse

        Set-Memory @() @{ a = 1; temp = @{ b = 2 } } -Force -Store $hybrid
        Undo-Memory @() -Store $hybrid 3>&1 | Should -BeLike '*Memory brain at temp keeps no history*'
        ConvertTo-Text (Get-Memory -Store $hybrid) | Should -Be '{"temp":{"b":2}}'
        { Undo-Memory temp -Store $hybrid -ErrorAction Stop } | Should -Throw '*history is off*'
        Close-MemoryStore $hybrid
    }

    It 'reverts one transaction in all its mounts' {
        $other = @{ Que = 'temp'; Brain = 'Memory'; Option = @{ History = 60 } }
        $hybrid = New-MemoryStore Hybrid -Mount @{ Que = @(); Brain = 'Sqlite'; Path = $spec.Path }, $other
        Use-MemoryStore $hybrid {
            Set-Memory temp, first 1
            Invoke-MemoryTransaction { Set-Memory a 1; Set-Memory temp, b 2 }
            Undo-Memory @()
            ConvertTo-Text (Get-Memory) | Should -Be '{"temp":{"first":1}}'
        }
        Close-MemoryStore $hybrid
    }

    It 'needs -Force if a mount may no longer have its part of a change' {
        $other = New-StoreSpec Sqlite
        $null = Use-TestStore @{ Brain = 'Hybrid'; Mount = (@{ Que = @() } + $spec), (@{ Que = 'bank', 'b' } + $other) }
        Invoke-MemoryTransaction { Set-Memory bank, a 1; Set-Memory bank, b, n 1 }
        New-MemoryStore @other | ForEach-Object { Optimize-MemoryStore $_ -ClearHistory; Close-MemoryStore $_ }
        { Undo-Memory bank -ErrorAction Stop } | Should -Throw '*at bank,b no longer keeps changes as old as*-Force*'
        Undo-Memory bank -Force
        ConvertTo-Text (Get-Memory bank) | Should -Be '{"b":{"n":1}}'
        Close-MemoryStore $store
    }

    It 'reverts only the order, after an update that only sorted the keys' {
        Set-Memory m ([ordered] @{ b = 1; a = 2 })
        Update-Memory m -To { [ordered] @{ a = $_.a; b = $_.b } }
        $line = Get-MemoryHistory m -First 1
        "$line", "$($line.Before.Keys)", "$($line.After.Keys)" | Should -Be 'Set m', 'b a', 'a b'
        Undo-Memory m
        (Get-Memory m).Keys | Should -Be b, a
    }

    It 'undoes all the ques that are piped to it, or none' {
        Set-Memory m, a 1
        Set-Memory m, b 1 -ExpiresIn 1h
        Get-ErrorId { Get-MemoryItem m | Undo-Memory } | Should -Be NothingToUndo
        Get-Memory m, a | Should -Be 1
    }

    It 'needs -Force for a time before the history was turned on' {
        $file = New-StoreSpec Sqlite @{ History = 0 }
        $null = Use-TestStore $file
        Set-Memory n 1
        $file.Option.History = '1d'
        Close-MemoryStore (New-MemoryStore @file)
        Set-Memory n 2
        { Undo-Memory n -Since 1h -ErrorAction Stop } | Should -Throw '*complete only from*-Force*'
        Undo-Memory n -Since 1h -Force
        Get-Memory n | Should -Be 1
        Close-MemoryStore $store
    }

    It 'lists what would change with -WhatIf, and changes nothing' {
        Set-Memory host ([ordered] @{ web1 = @{ os = 'bsd' }; web2 = 2 })
        Set-Memory host ([ordered] @{ web1 = @{ os = 'linux' }; web3 = 3 })
        $said = Invoke-Child -Spec $spec {
            Undo-Memory host -WhatIf
            Get-MemoryHistory host, web3 | Undo-Memory -WhatIf
            Undo-Memory none -WhatIf
        }
        $said = $said -notlike '*Performing*' -replace '^What if: '
        $said[0..3] |
            Should -Be 'Set host,web1,os: linux -> bsd', 'Remove host,web3: 3', 'Bring back host,web2: 2', 'Remove host,web3: 3'
        $said[4] | Should -BeLike 'The history has no change at none*'
        (Get-MemoryHistory).Action | Should -Not -Contain Undone
    }

    It 'undoes the changes of piped lines once each, and only the latest' {
        1..2 | ForEach-Object { Set-Memory n $_ }
        Invoke-MemoryTransaction { Set-Memory n 3; Set-Memory n 4 }
        $lines = Get-MemoryHistory n
        Get-ErrorId { $lines[2] | Undo-Memory } | Should -Be UndoConflict
        $lines[0, 1] | Undo-Memory
        Get-Memory n | Should -Be 2
        $lines[0..2] | Undo-Memory
        { Get-MemoryHistory n -First 1 | Undo-Memory -ErrorAction Stop } | Should -Throw '*is an undo*-Since*'
        Get-Memory n | Should -Be 1

        Set-Memory list a, b, c, d, e
        Remove-Memory list -When { $_ -in 'b', 'd' }
        Get-MemoryHistory list -First 2 | Undo-Memory
        Get-Memory list | Should -Be a, b, c, d, e

        Set-Memory rows a, b
        Add-Memory rows c
        Set-Memory rows, 0 z
        Get-MemoryHistory rows -First 2 | Undo-Memory
        Get-Memory rows | Should -Be a, b
        Undo-Memory rows
        Test-Memory rows | Should -BeFalse
    }

    It 'leaves the values that expire, and warns of those that it cannot bring back' {
        Set-Memory app, port 80
        Set-Memory app, token secret -ExpiresIn 1h
        Remove-Memory app -When { $true }
        Undo-Memory app 3>&1 | Should -BeLike '*stay gone*'
        Set-Memory web @{ port = 80 }
        Set-Memory web, token secret -ExpiresIn 1h
        Undo-Memory web 3>&1 | Should -BeNullOrEmpty
        ConvertTo-Text (Get-Memory web) | Should -Be '{"token":"secret"}'
        $null = Invoke-MemoryOnce step -ExpiresIn 1h { 1 }
        Undo-Memory step 3>&1 | Should -BeNullOrEmpty
    }

    It 'warns that values which expire have not come back' {
        Set-Memory app, port 80
        Set-Memory app, token secret -ExpiresIn 1h
        Remove-Memory app
        Undo-Memory app 3>&1 | Should -BeLike '*expiry time*'
        ConvertTo-Text (Get-Memory app) | Should -Be '{"port":80}'
    }
}

Describe 'The history that a killed script leaves on <_>' -ForEach $Databases {
    BeforeEach { $spec = New-StoreSpec $_ @{ History = '1d' }; $store = Use-TestStore $spec }
    AfterEach { Close-TestStore }

    It 'has exactly the changes that were committed' {
        Skip-KillOnWine $spec
        foreach ($kill in 1..($env:REMEMBER_TEST_KILLS ?? 2)) {
            $child = Start-Child -Spec $spec {
                for ($round = 1; ; $round++) {
                    Invoke-MemoryTransaction { Add-Memory log (Update-Memory n { $_++ } -PassThru) }
                    try { Invoke-MemoryTransaction { Set-Memory n -1; Add-Memory log -1; throw 'undone' } } catch { }
                    if ($round -eq 20) { [Console]::WriteLine('running') }
                }
            }
            try { Read-Child $child | Should -Be running }
            finally { $child.Kill(); $child.WaitForExit() }
        }

        # An update waits for a commit that the server may still be finishing.
        $last = Update-Memory n -To { $_ } -PassThru
        (Get-MemoryHistory n).After | Should -Be ($last..1)
        (Get-MemoryHistory log).After | Should -Be ($last..1)
    }
}

Describe 'The history of a Sqlite store' {
    BeforeEach { $store = Use-TestStore Sqlite }
    AfterEach { Close-TestStore }

    It 'is not in an export, new or into a file that had one' {
        Set-Memory a 1
        foreach ($round in 'new', 'existing') {
            Export-Memory $TestDrive/export.db
            $copy = New-MemoryStore Sqlite $TestDrive/export.db
            Get-Line -Store $copy | Should -BeNullOrEmpty
            Set-Memory a 2 -Store $copy
            Get-Line -Store $copy | Should -Be 'Set a 1>2'
            Close-MemoryStore $copy
        }
    }

    It 'gives an error for a value that it no longer keeps, and when it is off' {
        Set-Memory text ('x' * 100000)
        $line = Get-MemoryHistory text
        Optimize-MemoryStore -ClearHistory
        Set-Memory text other
        { $line.After } | Should -Throw '*no longer keeps*'
        $off = New-MemoryStore Memory
        Get-ErrorId { Get-MemoryHistory -Store $off } | Should -Be HistoryIncomplete
    }

    It 'has no clear value after it was protected, also in the middle of a long listing' {
        1..2000 | ForEach-Object { @{ name = "user$_"; password = $_ -eq 1 ? 'hunter2' : 'x' } } | Set-Memory users -KeyBy name
        Get-MemoryItem users | Where-Object password -EQ hunter2 | ForEach-Object {
            Set-Memory ($_.Que + 'password') $_.password -Protect -ErrorAction Stop
        }
        Get-MemoryHistory 3> $null | Should -BeNullOrEmpty
        Get-ErrorId { Undo-Memory users } | Should -Be NothingToUndo
        foreach ($file in (Get-MemoryBrain).Path, "$((Get-MemoryBrain).Path)-wal") {
            Select-String hunter2 -LiteralPath $file -Encoding latin1 | Should -BeNullOrEmpty
        }
    }

    It 'shows in 80 columns, with no control character' {
        Set-Memory host, web1, os "bsd`e[2J"
        Set-Memory host, web1, os linux
        $text = Get-MemoryHistory | Out-String -Width 80
        $text | Should -Match 'Set +host,web1,os +bsd\S+ +linux'
        $text, (Get-MemoryHistory | Format-List | Out-String) | Should -Not -Match '\x1b\[2J'
    }

    It 'refuses a size that is none, and optimizing inside a transaction' {
        Get-ErrorId { Use-TestStore Sqlite @{ HistorySize = 'large' } } | Should -Be InvalidOption
        Get-ErrorId { Invoke-MemoryTransaction { Optimize-MemoryStore } } | Should -Be StoreBusy
    }
}
