BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Ques' {
    BeforeEach { $store = Use-TestStore Sqlite }
    AfterEach { Close-TestStore }

    It 'takes <_> for one key' -ForEach @(
        'a/b', 'host.example.test', 'C:\logs\a[1].txt', '..', '50%_', "it's", 'https://example.test/a?b', ''
    ) {
        Set-Memory $_ 1
        Get-Memory $_ | Should -Be 1
        (Get-MemoryItem).Key | Should -BeExactly $_
    }

    It 'turns numbers into text, and keeps the spelling of a literal' {
        Set-Memory job, 42 a
        Set-Memory 007 b
        Set-Memory '1.10' c
        ConvertTo-Text (Get-Memory) | Should -BeExactly '{"job":{"42":"a"},"007":"b","1.10":"c"}'
    }

    It 'refuses a number with a fraction, since 1.10 arrives as 1.1: <_>' -ForEach @(
        'Set-Memory v, 1.10 x', 'Set-Memory 1.1 x', 'Get-Memory v, ([decimal] 0.5)', 'Set-Memory v @{ 1.10 = "x" }'
        '@{ id = 1.5 } | Set-Memory v -KeyBy id'
    ) {
        [scriptblock]::Create($_) | Should -Throw '*in quotes*' -ErrorId 'InvalidQue,*'
        Set-Memory whole, ([math]::Floor(2.5)) x
        ConvertTo-Text (Get-Memory) | Should -Be '{"whole":{"2":"x"}}'
    }

    It 'keeps two times within one second apart' {
        $time = [datetime] '2031-04-05 06:07:08'
        $time, $time.AddMilliseconds(250), [datetimeoffset]::new($time.AddTicks(1), 0), [timeonly] '6:07', [timeonly] '6:07:08' |
            ForEach-Object { Set-Memory at, $_ 1 }
        (Get-Memory at).Keys |
            Should -Be '04/05/2031 06:07:08', '04/05/2031 06:07:08.25', '04/05/2031 06:07:08.0000001 +00:00', '06:07', '06:07:08'
    }

    It 'refuses an empty key in the name given to <_>' -ForEach 'Invoke-MemoryOnce', 'Invoke-MemoryLock', 'Invoke-MemoryQueue' {
        $command = $_
        Get-ErrorId { & $command mail, '' { throw 'It ran.' } } | Should -Be InvalidQue
    }

    It 'reads a hashtable as pairs in ordinal order' {
        Set-Memory @{ foo = 3; bar = 2; Zed = 1 } x
        Get-Memory Zed, 1, bar, 2, foo, 3 | Should -Be x
    }

    It 'takes @() and no que for the root' {
        Set-Memory a 1
        (Get-Memory @()).a, (Get-Memory).a | Should -Be 1, 1
    }

    It 'refuses when <Command> gets a null que' -ForEach @(
        @{ Command = 'Set-Memory'; Rest = @{ Value = 1; Force = $true } }
        @{ Command = 'Add-Memory'; Rest = @{ Value = 1; Force = $true } }
        @{ Command = 'Update-Memory'; Rest = @{ ScriptBlock = { $_ = 1 }; Force = $true } }
        @{ Command = 'Remove-Memory'; Rest = @{ Force = $true } }
        @{ Command = 'Get-Memory'; Rest = @{} }
        @{ Command = 'Get-MemoryItem'; Rest = @{} }
        @{ Command = 'Test-Memory'; Rest = @{} }
    ) {
        Set-Memory job, 1 kept
        foreach ($que in $null, @('job', $null), @{ job = $null }, (& {})) {
            Get-ErrorId { & $Command $que @Rest } | Should -Be InvalidQue
        }
        ConvertTo-Text (Get-Memory) | Should -Be '{"job":{"1":"kept"}}'
    }

    It 'takes a null before the block of <_> for the que' -ForEach 'Update-Memory', 'Invoke-MemoryOnce', 'Invoke-MemoryLock' {
        $command = $_
        Get-ErrorId { & $command $null { throw 'It ran.' } } | Should -Be InvalidQue
        { & $command a $null } | Should -Throw '*$null*'
    }

    It 'refuses what cannot be a key, with the que as the target' {
        Set-Memory job, 1 kept
        foreach ($key in @(), @(1, 2), @{ a = 1 }, { 1 }, [pscustomobject] @{ a = 1 }, [object]::new(), (Get-MemoryItem job)) {
            Remove-Memory job, $key -ErrorVariable failure -ErrorAction SilentlyContinue
            $failure.FullyQualifiedErrorId | Should -BeLike 'InvalidQue,*'
            $failure[0].TargetObject[0] | Should -Be job
        }
        Get-Memory job, 1 | Should -Be kept
    }

    It 'takes 32 KB and refuses a que past the limit' {
        Set-Memory ('k' * 32KB) 1
        Get-Memory ('K' * 32KB) | Should -Be 1
        Get-ErrorId { Set-Memory ('k' * 65KB) 1 } | Should -Be LimitExceeded
        Get-ErrorId { Set-Memory (1..600) 1 } | Should -Be LimitExceeded
    }

    It 'leaves job2 when job is removed' {
        Set-Memory job, 1 a
        Set-Memory job2, 1 b
        Remove-Memory job
        (Get-Memory).Keys | Should -Be job2
    }

    It 'gives the same keys and values under <_>' -ForEach 'de-DE', 'tr-TR', 'ar-SA' {
        $date = [datetime]::new(2031, 4, 5, 6, 7, 8)
        $before = [cultureinfo]::CurrentCulture
        try {
            [cultureinfo]::CurrentCulture = $_
            Set-Memory m, '2.5' 2.5
            Set-Memory m, $date $date
            Set-Memory m, ID 1
            Set-Memory m, id 2
        }
        finally { [cultureinfo]::CurrentCulture = $before }
        ConvertTo-Text (Get-Memory m) | Should -BeExactly '{"2.5":2.5,"04/05/2031 06:07:08":"2031-04-05T06:07:08","ID":2}'
    }
}
