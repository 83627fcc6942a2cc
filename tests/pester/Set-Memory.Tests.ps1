BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Set-Memory and Add-Memory' {
    BeforeEach { $store = Use-TestStore Sqlite }
    AfterEach { Close-TestStore }

    It 'collects piped values: one is itself, none or several are a list' {
        1 | remember one
        1 | Set-Memory array -AsArray
        @() | Set-Memory none
        1, $null, 3 | Set-Memory several
        ConvertTo-Text (Get-Memory) | Should -Be '{"one":1,"array":[1],"none":[],"several":[1,null,3]}'
    }

    It 'takes the value of a piped object or entry, never its Que or Store' {
        [pscustomobject] @{ Que = 'elsewhere'; Store = 'Leeds' } | Set-Memory shop
        Get-MemoryItem shop | Add-Memory values
        Get-Memory values | Should -Be elsewhere, Leeds
    }

    It 'copies each piped value as it arrives' {
        $reused = @{}
        1..2 | ForEach-Object { $reused.n = $_; $reused } | Set-Memory m
        (Get-Memory m).n | Should -Be 1, 2
    }

    It 'writes none of the piped values if one is refused' {
        $cycle = @{}; $cycle.self = $cycle
        1, $cycle, 3 | Add-Memory m -ErrorVariable failure -ErrorAction SilentlyContinue
        $failure | Should -HaveCount 1
        Test-Memory m | Should -BeFalse
    }

    It 'writes nothing when a value is both given and piped' {
        Set-Memory x precious
        Get-ErrorId { @() | Set-Memory x 5 } | Should -Be InvalidValue
        1, 2 | Set-Memory x 5 -ErrorAction SilentlyContinue
        Get-Memory x | Should -Be precious
    }

    It 'passes on what was stored' {
        Set-Memory day ([DayOfWeek]::Friday) -PassThru | Should -BeOfType string
    }

    It 'writes a non-terminating error that says how to go on' {
        Set-Memory a 1
        $after = & { Set-Memory a, b 2 -ErrorVariable script:failure -ErrorAction SilentlyContinue; 'went on' }
        $after | Should -Be 'went on'
        $failure.FullyQualifiedErrorId | Should -BeLike 'NotAMap,*'
        $failure.TargetObject | Should -Be a, b
        "$failure" | Should -BeLike '*-Force*'
        Set-Memory a, b 2 -Force -PassThru | Should -Be 2
    }

    It 'protects the root' {
        Get-ErrorId { Set-Memory @() @{ a = 1 } } | Should -Be RootProtected
    }

    It 'appends a value as one element, and each piped one' {
        Add-Memory list 1, 2
        3, 4 | Add-Memory list
        ConvertTo-Text (Get-Memory list -NoEnumerate) | Should -Be '[[1,2],3,4]'
        Get-ErrorId { Add-Memory list, 1 5 } | Should -Be NotAList
    }

    It 'refuses a null store rather than using the current one' {
        { Set-Memory a 1 -Store $null } | Should -Throw '*null*'
        Test-Memory a | Should -BeFalse
    }

    It 'changes nothing under -WhatIf, like every command that writes' {
        Set-Memory list 1, 2
        Export-Memory $TestDrive/list.json -Que list
        Set-Memory a 1 -WhatIf
        Add-Memory list 3 -WhatIf
        Update-Memory list { $_ = 0 } -WhatIf
        Remove-Memory list -WhatIf
        Get-MemoryItem list | Remove-Memory -WhatIf
        Pop-Memory list -WhatIf
        Import-Memory $TestDrive/list.json -Que b -WhatIf
        Invoke-MemoryOnce c { 1 } -WhatIf
        Invoke-MemoryLock d { Set-Memory d 1 } -WhatIf
        Invoke-MemoryTransaction { Set-Memory e 1 } -WhatIf
        Close-MemoryStore -WhatIf
        ConvertTo-Text (Get-Memory) | Should -Be '{"list":[1,2]}'
    }

    It 'reads <Given> as <Seconds> seconds' -ForEach @(
        @{ Given = 90; Seconds = 90 }, @{ Given = '90'; Seconds = 90 }, @{ Given = '0:05:00'; Seconds = 300 }
        @{ Given = [timespan] '1.00:00:00'; Seconds = 86400 }, @{ Given = '48:00:30'; Seconds = 172830 }
    ) {
        $before = Get-Date
        Set-Memory token x -ExpiresIn $Given
        $start = (Get-MemoryItem token).ExpiresAt.AddSeconds(-$Seconds)
        $start | Should -BeGreaterOrEqual $before
        $start | Should -BeLessOrEqual (Get-Date)
    }

    It 'refuses a deadline that makes no sense' {
        { Set-Memory token x -ExpiresIn -1 } | Should -Throw '*not negative*'
        { Set-Memory token x -ExpiresIn 7w } | Should -Throw "*'7w'*"
        { Set-Memory token x -ExpiresIn soon } | Should -Throw '*number of seconds*'
        Get-ErrorId { Set-Memory token x -ExpiresIn 1 -ExpiresAt (Get-Date) } | Should -Be InvalidDeadline
    }

    It 'takes a time to expire at' {
        Set-Memory later x -ExpiresAt '2999-01-02T03:04:05Z'
        Set-Memory earlier x -ExpiresAt (Get-Date).AddSeconds(-1)
        (Get-MemoryItem).ExpiresAt.ToUniversalTime().ToString('s') | Should -Be '2999-01-02T03:04:05'
    }

    It 'lets an entry expire however often it is read' {
        Set-Memory token x -ExpiresIn 1
        $deadline = (Get-MemoryItem token).ExpiresAt
        while ((Get-Date) -lt $deadline) { $null = Get-Memory token; Start-Sleep -Milliseconds 200 }
        Test-Memory token | Should -BeFalse
    }
}

Describe 'Set-Memory on <_>' -ForEach ($Databases + 'Memory') {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain @{ History = '1d' } }
    AfterEach { Close-TestStore }

    It 'an empty pipeline empties nothing, unless it is forced' {
        Set-Memory inv, web1 1
        Set-Memory hosts a, b
        { @() | Set-Memory inv -KeyBy Name }, { @() | Set-Memory hosts }, { @() | Set-Memory hosts -Merge },
        { @() | Set-Memory inv, web1 -AsArray } | ForEach-Object { Get-ErrorId $_ | Should -Be InvalidValue }
        @() | Set-Memory inv -KeyBy Name -Merge
        @() | Set-Memory hosts -Force
        @() | Set-Memory hosts
        @() | Set-Memory new
        ConvertTo-Text (Get-Memory) | Should -Be '{"inv":{"web1":1},"hosts":[],"new":[]}'
    }

    It 'nested keys that add up to too much are refused' {
        Get-ErrorId { Set-Memory a @{ ('x' * 40000) = @{ ('y' * 40000) = 1 } } } | Should -Be LimitExceeded
    }
}
