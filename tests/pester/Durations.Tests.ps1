BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'A duration' {
    BeforeEach { $null = Use-TestStore Memory @{ History = '9d' } }
    AfterEach { Close-TestStore }

    It '<Given> is <Seconds> s' -ForEach @(
        @{ Seconds = 30; Given = '(30000 / 1000)' }, @{ Seconds = 30; Given = '([double] [decimal] 30)' }
        @{ Seconds = 300; Given = '0:05:00' }, @{ Seconds = 259200; Given = '3d' }, @{ Seconds = 259200; Given = '72:00:00' }
        @{ Seconds = 259200; Given = '(@{ keep = "3d" }.keep)' }
    ) {
        Invoke-Expression "Set-Memory a 1 -ExpiresIn $Given"
        [Math]::Round(((Get-MemoryItem a).ExpiresAt - (Get-Date)).TotalSeconds / $Seconds) | Should -Be 1
    }

    It 'that is a decimal could be days or seconds, and is refused: <_>' -ForEach @(
        '$cfg = @{ ttl = 7d }; Set-Memory a 1 -ExpiresIn ($cfg.ttl * 2)', '$keep = 3d; Set-Memory a 1 -ExpiresIn $keep'
        '$p = @{ ExpiresIn = 3d }; Set-Memory a 1 @p', 'Invoke-MemoryOnce a -ExpiresFrom { 3d } { 1 } 3> $null'
        'New-MemoryStore Memory -Option @{ History = 7d }'
    ) {
        [scriptblock]::Create($_) | Should -Throw "*could mean days or seconds*Write '*d' in quotes*"
        Test-Memory a | Should -BeFalse
    }

    It 'with one colon could be hours or minutes, and is refused: <_>' -ForEach @(
        'Set-Memory a 1 -ExpiresIn 5:00', 'Invoke-MemoryLock a -Timeout 1:30 { }'
        'New-MemoryStore Memory -Option @{ Timeout = "0:30" }'
    ) {
        [scriptblock]::Create($_) | Should -Throw '*0:05:00 is five minutes*'
    }

    It 'back from now cannot be <_>' -ForEach '14:34:05', '14:34', '"2:30 PM"', '1800000000', '"300"', '(7d * 2)', '-5m' {
        Set-Memory a 1
        [scriptblock]::Create("Undo-Memory a -Since:$_") | Should -Throw '*Give a time with its date*'
        [scriptblock]::Create("Get-Memory a -At:$_") | Should -Throw '*Give a time with its date*'
        Get-Memory a | Should -Be 1
    }

    It 'back from now can be <_>' -ForEach '5m', '1d', '(New-TimeSpan -Hours 1)', '(Get-Date).AddHours(-1).ToString("s")' {
        Set-Memory a 1
        (Invoke-Expression "Get-MemoryHistory a -Since $_").After | Should -Be 1
    }

    It 'is not needed to read the present, which the end of time means' {
        Set-Memory a 1
        Get-Memory a -At ([datetime]::MaxValue) | Should -Be 1
    }
}
