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

    It 'keeps the failure of a step whose transaction is rolled back' {
        { Invoke-MemoryTransaction { Set-Memory a 1; Invoke-MemoryOnce step { throw 'no disk' } } } | Should -Throw 'no disk'
        Get-Line | Should -Be 'Failed step >'
    }
}

Describe 'Undo-Memory' {
    BeforeEach { $spec = New-StoreSpec Sqlite; $store = Use-TestStore $spec }
    AfterEach { Close-TestStore }

    It 'takes days for -Since from a variable too, where PowerShell has made them a number' {
        Set-Memory n 1
        # As seconds, this would be less than the time since the write.
        $recent = @{ Since = 0.001d }
        Start-Sleep -Milliseconds 20
        Get-Line n @recent | Should -Be 'Set n >1'
    }

    It 'takes a time, its text or a duration for -Since, and nothing that could be misread' {
        Set-Memory n 1
        Set-Memory n 2
        $time = (Get-MemoryHistory n -First 1).Time
        foreach ($since in $time, $time.ToUniversalTime(), [datetimeoffset] $time, $time.ToString('O')) {
            Get-Line n -Since $since | Should -Be 'Set n 1>2'
        }
        (Get-Line n -Since 7d).Count, (Get-Line n -Since 600).Count, (Get-Line n -Since '0:10:00').Count | Should -Be 2, 2, 2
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

    It 'warns of a mount that no longer has its part of a change' {
        $other = New-StoreSpec Sqlite
        $null = Use-TestStore @{ Brain = 'Hybrid'; Mount = (@{ Que = @() } + $spec), (@{ Que = 'bank', 'b' } + $other) }
        Invoke-MemoryTransaction { Set-Memory bank, a 1; Set-Memory bank, b, n 1 }
        New-MemoryStore @other | ForEach-Object { Optimize-MemoryStore $_ -ClearHistory; Close-MemoryStore $_ }
        Undo-Memory bank 3>&1 | Should -BeLike '*at bank,b no longer keeps changes as old as this one*'
        Close-MemoryStore $store
    }

    It 'warns while some of what a pipeline removed has not come back' {
        Set-Memory host ([ordered] @{ a = 1; b = 2; c = 3; d = 4; e = 5; f = 6 })
        Remove-Memory host, a
        Get-MemoryItem host | Where-Object Value -LE 4 | Remove-Memory
        Remove-Memory host -When { $true }

        Undo-Memory host 3>&1 | Should -BeNullOrEmpty
        1..2 | ForEach-Object { Undo-Memory host 3>&1 | Should -BeLike 'Only the last of several removals at host*-Since*' }
        Undo-Memory host 3>&1 | Should -BeNullOrEmpty
        (Get-Memory host).Keys | Should -Be b, c, d, e, f
    }

    It 'undoes the changes of piped lines once each, and only the latest' {
        1..2 | ForEach-Object { Set-Memory n $_ }
        Invoke-MemoryTransaction { Set-Memory n 3; Set-Memory n 4 }
        $lines = Get-MemoryHistory n
        Get-ErrorId { $lines[2] | Undo-Memory } | Should -Be UndoConflict
        $lines[0, 1] | Undo-Memory
        Get-Memory n | Should -Be 2
        $lines[0..2] | Undo-Memory
        Get-MemoryHistory n -First 1 | Undo-Memory 3>&1 | Should -BeLike '*it is an undo*-Since*'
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

    It 'warns of expiring values that it removes, or cannot bring back with the rest' {
        Set-Memory app, port 80
        Set-Memory app, token secret -ExpiresIn 1h
        Remove-Memory app -When { $true }
        Undo-Memory app 3>&1 | Should -BeLike '*were not restored*'
        Set-Memory web @{ port = 80 }
        Set-Memory web, token secret -ExpiresIn 1h
        Undo-Memory web 3>&1 | Should -BeLike '*also removed values at web that had an expiry time*'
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
        if ($spec.Brain -eq 'Postgres') { Skip-OnWine 'Wine can leave the socket of a killed process open' }
        foreach ($kill in 1..($env:REMEMBER_TEST_KILLS ?? 2)) {
            $child = Start-Child -Spec $spec {
                for ($round = 1; ; $round++) {
                    Invoke-MemoryTransaction { Add-Memory log (Update-Memory n { $_++ } -PassThru) }
                    try { Invoke-MemoryTransaction { Set-Memory n -1; Add-Memory log -1; throw 'undone' } } catch { }
                    if ($round -eq 20) { [Console]::WriteLine('running') }
                }
            }
            try { $child.StandardOutput.ReadLine() | Should -Be running }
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
