BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1

    function Get-Now { Start-Sleep -Milliseconds 20; Get-Date; Start-Sleep -Milliseconds 20 }
    function Format-Difference { $input | ForEach-Object { "$($_.Change) $($_.Que -join ',') $($_.Before)>$($_.After)" } }
}

Describe 'The past on <_>' -ForEach ($Databases + 'Memory') {
    BeforeEach { $store = Use-TestStore $_ @{ History = '1d' } }
    AfterEach { Close-TestStore }

    It 'is read and compared without a write' {
        $empty = Get-Now
        Set-Memory host ([ordered] @{ web1 = @{ os = 'bsd' }; web2 = 2; web3 = 3 })
        $then = Get-Now
        Set-Memory host, web4 4
        Remove-Memory host, web2
        Set-Memory host, web1, os linux
        Set-Memory host, web3 0
        Set-Memory host, web3 3

        ConvertTo-Text (Get-Memory host -At $then) | Should -Be '{"web1":{"os":"bsd"},"web2":2,"web3":3}'
        Get-Memory host, web2 -At $then | Should -Be 2
        Get-Memory host -At $empty -Default none | Should -Be none
        Get-Memory host, web1, os -At (Get-MemoryHistory host, web1 -First 1).Time | Should -Be linux
        Compare-Memory host -Since $then | Format-Difference |
            Should -Be 'Changed host,web1,os bsd>linux', 'Removed host,web2 2>', 'Added host,web4 >4'
        (Get-MemoryHistory).Count | Should -Be 6
    }

    It 'is refused from before the history was cleared, and the listing says from when it is complete' {
        Set-Memory n 1
        $then = Get-Now
        Set-Memory n 2
        Optimize-MemoryStore -ClearHistory
        Get-ErrorId { Get-Memory n -At $then } | Should -Be HistoryIncomplete
        Get-ErrorId { Compare-Memory n -Since $then } | Should -Be HistoryIncomplete
        { Get-MemoryHistory n -Since $then -ErrorAction Stop } | Should -Throw '*history of n is complete only from*'
        Get-Memory n -At (Get-Now) | Should -Be 2
    }

    It 'leaves out what expires, and refuses the que of such a value' {
        Set-Memory app, port 80
        Set-Memory app, token secret -ExpiresIn 1h
        ConvertTo-Text (Get-Memory app -At (Get-Now) -WarningVariable said 3> $null) | Should -Be '{"port":80}'
        $said | Should -BeLike '*expiry time are left out*'
        $then = Get-Now
        Get-ErrorId { Get-Memory app, token -At $then } | Should -Be HistoryIncomplete
        Set-Memory app, token lasting
        Get-ErrorId { Get-Memory app, token -At $then } | Should -Be HistoryIncomplete
    }

    It 'has nothing at a que that came later, with a value that expires beside another' {
        Set-Memory removed, old 1
        Remove-Memory removed
        $then = Get-Now
        foreach ($key in 'new', 'removed') {
            Set-Memory $key, name ann
            Set-Memory $key, token x -ExpiresIn 1h
            Get-Memory $key -At $then -Default none -ErrorAction Stop 3>&1 | Should -Be none
            Get-Memory $key, token -At $then -Default none -ErrorAction Stop 3>&1 | Should -Be none
        }
        1, 2 | ForEach-Object { Undo-Memory removed -ErrorAction Stop }
        ConvertTo-Text (Get-Memory removed) | Should -Be '{"old":1,"token":"x"}'
    }

    It 'has a change at its own time, so that nothing has changed since' {
        Set-Memory n 1
        Set-Memory n 2
        $time = (Get-MemoryHistory n -First 1).Time
        Get-Memory n -At $time | Should -Be 2
        Compare-Memory n -Since $time | Should -BeNullOrEmpty
        Get-MemoryHistory n -Since $time | Should -BeNullOrEmpty
    }

    It 'counts a change from its commit' {
        Set-Memory app @{ a = 1; b = 1; c = 1 }
        $during = Invoke-MemoryTransaction { Set-Memory app, a 2; Set-Memory app, b 2; Get-Now }
        $inBlock = Update-Memory app, c { Get-Now; $_++ }
        (Get-Memory app, a -At $during), (Get-Memory app, c -At $inBlock), (Get-Memory app, a -At $inBlock) | Should -Be 1, 1, 2
        (Compare-Memory app -Since $during).Count, (Get-MemoryHistory app -Since $during).Count | Should -Be 3, 3
        1, 2 | ForEach-Object { Undo-Memory app }
        (Get-Memory app).Values | Should -Be 1, 1, 1
    }

    It 'does not look inside a value that was protected then' {
        Set-Memory users, ann @{ password = 'secret' } -Protect
        $then = Get-Now
        Remove-Memory users
        Get-ErrorId { Get-Memory users, ann, password -At $then } | Should -Be ProtectedFact
        (Get-Memory users, ann -At $then).password | Should -Be secret
    }

    It 'has the fields that differ when records come again as objects' {
        Set-Memory rows ([ordered] @{ n = 1 }), ([ordered] @{ n = 2 }), ([ordered] @{ n = 3 })
        $then = Get-Now
        1, 2, 4 | ForEach-Object { [pscustomobject] @{ n = $_ } } | Set-Memory rows
        (Get-MemoryHistory rows -Since $then).ForEach{ "$_" } | Should -Be 'Set rows,2,n'
    }
}

Describe 'The past of a store' {
    AfterEach { Close-TestStore }

    It 'on a server has a slow change after a quick one that began later' -Skip:(-not $env:REMEMBER_TEST_POSTGRES) {
        $store = Use-TestStore Postgres @{ History = '1d' }
        Set-Memory app, slow @{ n = 1 }
        Set-Memory app, quick 1
        $during = Update-Memory app, slow {
            Set-Memory app, first 1
            $_.n = 2
            Receive-Runspace (Start-Runspace { Set-Memory app, quick 2 -Store $args[0] } $store)
            Get-Now
        } 3> $null
        Compare-Memory app -Since $during | Format-Difference | Should -Be 'Changed app,slow,n 1>2', 'Added app,first >1'
    }

    It 'does not reach to before the history was turned on, or on again' {
        $spec = New-StoreSpec Sqlite
        foreach ($round in 1, 2) {
            $spec.Option.History = 0
            $null = Use-TestStore $spec
            $then = Get-Now
            Set-Memory n $round
            Get-ErrorId { Get-Memory n -At $then } | Should -Be HistoryIncomplete
            Close-TestStore
            $spec.Option.History = '1d'
            $null = Use-TestStore $spec
            Set-Memory other $round
            Get-ErrorId { Get-Memory n -At $then } | Should -Be HistoryIncomplete
            Close-TestStore
        }
    }

    It 'leaves out a mount without a history, with a warning, and refuses a que in it' {
        $mounts = (@{ Que = @() } + (New-StoreSpec Sqlite)), @{ Que = 'temp'; Brain = 'Memory' }
        $null = Use-TestStore @{ Brain = 'Hybrid'; Mount = $mounts }
        Set-Memory @() @{ a = 1; temp = @{ b = 2 } } -Force
        Compare-Memory -Since 1h -WarningVariable said 3> $null | Format-Difference | Should -Be 'Added a >1'
        $said | Should -BeLike 'temp is left out*'
        Get-ErrorId { Get-Memory temp, b -At 1h } | Should -Be HistoryIncomplete
    }

    It 'refuses an unset time and one in the future, and warns of a que that never had a value' {
        $null = Use-TestStore Sqlite
        Compare-Memory hots -Since 1d 3>&1 | Should -BeLike 'Nothing is at hots*'
        { Get-Memory n -At $null } | Should -Throw '*-At cannot be*'
        Get-ErrorId { Get-Memory n -At (Get-Date).AddDays(2) } | Should -Be InvalidOption
    }

    It 'records a reload in another order at the fields that differ' {
        $null = Use-TestStore Sqlite
        'Name,Os', 'a,bsd', 'b,bsd', 'c,bsd' | ConvertFrom-Csv | Set-Memory inv -KeyBy Name
        $then = Get-Now
        'Name,Os', 'c,bsd', 'b,linux', 'a,bsd' | ConvertFrom-Csv | Set-Memory inv -KeyBy Name
        Get-MemoryHistory inv -Since $then | ForEach-Object ToString | Should -Be 'Set inv,b,Os'
        Undo-Memory inv
        (Get-Memory inv).Keys | Should -Be a, b, c
    }

    It 'undoes the piped lines of <Name> as an undo at the root does' -ForEach @(
        @{ Name = 'a forced write over a list'; Change = { Set-Memory m, list, x, y 1 -Force } }
        @{ Name = 'a key that is made anew'; Change = { Invoke-MemoryTransaction { Remove-Memory m, a; Set-Memory m, a 2 } } }
        @{ Name = 'a forced rename'; Change = { Rename-Item (Get-MemoryItem m)[0].PSPath z -Force } }
    ) {
        $null = Use-TestStore Sqlite
        Set-Memory m ([ordered] @{ a = 1; list = 1, 2; z = 3; last = 4 })
        $before, $then = (ConvertTo-Text (Get-Memory)), (Get-Now)
        & $Change
        Get-MemoryHistory -Since $then | Undo-Memory
        ConvertTo-Text (Get-Memory) | Should -Be $before
    }
}

Describe 'Compare-Memory on <_>' -ForEach ($Databases + 'Memory', 'Yaml') {
    BeforeEach { $store = Use-TestStore $_ }
    AfterEach { Close-TestStore }

    It 'lists what a load would change, and changes nothing' {
        'Name,Os,Seen', 'a,bsd,1', 'b,bsd,1' | ConvertFrom-Csv | Set-Memory host -KeyBy Name
        $found = 'Name,Os,Seen', 'c,bsd,2', 'a,BSD,2' | ConvertFrom-Csv | Compare-Memory host -KeyBy Name -Exclude see*
        $found.ForEach{ "$_" } | Should -Be 'Changed host,a,Os', 'Removed host,b', 'Added host,c'
        $found[0].Before, $found[0].After, $found[2].After.Os | Should -BeExactly bsd, BSD, bsd
        (Get-Memory host).Keys | Should -Be a, b
    }

    It 'finds nothing in a value that was just stored, or in two that are missing' {
        $value = @{ wait = [timespan] '0:05'; id = New-Guid; version = [version] '1.2'; at = Get-Date }
        Set-Memory all $value
        Compare-Memory all $value | Should -BeNullOrEmpty
        Compare-Memory none (Get-Memory none) 3>&1 | Should -BeLike 'Nothing is at none*'
    }

    It 'lists the records of a first load one by one' {
        ('Name', 'a', 'b' | ConvertFrom-Csv | Compare-Memory none -KeyBy Name).ForEach{ "$_" } |
            Should -Be 'Added none,a', 'Added none,b'
    }

    It 'goes by meaning' {
        Set-Memory v ([ordered] @{ n = 5; same = 1, 2; longer = 1, 2; text = 5; map = @{ a = 1 } })
        $given = [ordered] @{ map = [pscustomobject] @{ a = 1 }; text = '5'; longer = 1, 2, 3; same = 1, 9; n = 5L }
        Compare-Memory v $given | Format-Difference |
            Should -Be 'Changed v,same,1 2>9', 'Changed v,longer 1 2>1 2 3', 'Changed v,text 5>5'
    }
}

Describe 'Compare-Memory' {
    BeforeEach { $store = Use-TestStore Sqlite }
    AfterEach { Close-TestStore }

    It 'compares nothing once a piped value is refused' {
        Set-Memory l 1, 2, 3
        $cycle = @{}
        $cycle.self = $cycle
        1, $cycle, 3 | Compare-Memory l -ErrorAction SilentlyContinue -ErrorVariable errors | Should -BeNullOrEmpty
        $errors.FullyQualifiedErrorId | Should -Contain 'CyclicFact,RememberModule.Commands.CompareMemoryCommand'
    }

    It 'reads like a diff, with colour only for a terminal' {
        Set-Memory h ([ordered] @{ gone = @{ os = 'bsd' }; port = 80 })
        $found = Compare-Memory h ([ordered] @{ port = '80'; new = "a`e[2J" })
        ($found | Out-String).Trim() -split '\r?\n' | Select-Object -First 2 |
            Should -Be '- h,gone: @{os=bsd}', "~ h,port: 80 -> '80'"
        $found | Out-String | Should -Not -Match '\x1b'
    }

    It 'compares a protected value by what it holds, and never shows it' {
        Set-Memory login, password old-secret -Protect
        $then = Get-Now
        Set-Memory login, password new-secret -Protect
        $found = @(Compare-Memory login -Since $then) + (Compare-Memory login @{ password = 'other-secret' })
        $found.After | Should -Be new-secret, other-secret
        Compare-Memory login @{ password = 'new-secret' } | Should -BeNullOrEmpty
        ($found | Out-String), ($found | Format-List | Out-String) | Should -Not -BeLike '*-secret*'
        Get-Memory login, password -At $then | Should -Be old-secret
    }

    It 'refuses a que with an unset variable, and two things to compare with' {
        Get-ErrorId { Compare-Memory host, $null @{} } | Should -Be InvalidQue
        Get-ErrorId { 1 | Compare-Memory host -Value 2 } | Should -Be InvalidOption
    }
}
