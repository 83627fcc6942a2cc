BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Remove-Memory' {
    BeforeEach {
        $store = Use-TestStore Sqlite
        $cut = [datetime] '2020-01-01'
        Set-Memory seen ([ordered] @{ old = $cut.AddDays(-1); new = $cut.AddDays(1) })
    }
    AfterEach { Close-TestStore }

    It 'refuses {<_>}, which takes $_ for an entry, unless forced' -ForEach @(
        { $_.Value -lt $cut }
        { $cut -gt ($PSItem.value) }
        { -not $_.Value.active }
        { $_.Key -notin 'new' }
        { $time = $_.Value; $time -lt $cut }
        { if ($_.Key -ne 'new') { $true } }
        { "$($_.Key)" -notlike 'n*' }
        { $($_.Value) -lt $cut }
        { @($_.Value) -notcontains 9 }
        { $(if ($true) { $_.Value }) -lt $cut }
    ) {
        $when = $_
        Get-ErrorId { Remove-Memory seen -When $when } | Should -Be NotAnEntry
        (Get-Memory seen).Count | Should -Be 2
        Remove-Memory seen -When $when -Force
        (Get-Memory seen).Count | Should -Be 0
    }

    It 'leaves {<_>} alone' -ForEach @(
        { $null -eq $_.Value }
        { -not $_.Key }
        { $_.Value ? $false : $true }
        { !($_.Value) -and $true }
        { [string]::IsNullOrEmpty($_.Value) }
        { if ($_.Value) { $false } else { return -not $($_.Key) } }
        { @{ a = 1 }.GetEnumerator() | Where-Object { $_.Value -eq 1 } }
    ) {
        Remove-Memory seen -When $_ -ErrorAction Stop
        (Get-Memory seen).Count | Should -Be 0
    }

    It 'takes $_.Value where the chosen values have that member' {
        Remove-Memory seen -When { $_.Value -gt $cut }
        Set-Memory setting ([ordered] @{ b = @{ value = 1 }; c = @{ value = 5 } })
        Remove-Memory setting -When { $_.Value -lt 3 }
        (Get-Memory setting).Keys | Should -Be c
    }

    It 'refuses {<_>}, which chooses a record by a property that it lacks' -ForEach @(
        { $_.seen -lt $cut }, { $_.sean -lt $cut }, { $_['seen'] -lt $cut }, { param($key, $value) $value.seen -lt $cut }
        { $_.login.ends -lt $cut }, { $_.login -and $_.login.ends -lt $cut }, { $_.os -and $_.state -ne 'active' }
    ) {
        Set-Memory host, old @{ os = 'x'; seen = $cut.AddDays(-1); login = @{ ends = $cut.AddDays(-1) }; state = 'gone' }
        Set-Memory host, new ([pscustomobject] @{ os = 'x'; login = @{ user = 'ann' } })
        $when = $_
        { Remove-Memory host -When $when } | Should -Throw '*which has no*-Force*' -ErrorId 'NotAnEntry,*'
        (Get-Memory host).Count | Should -Be 2
    }

    It 'takes {<_>}, which tests for the property' -ForEach @(
        { $null -ne $_.seen -and $_.seen -lt $cut }, { -not $_.seen -or $_.seen -lt $cut }, { ($_.seen ?? [datetime] 0) -lt $cut }
        { -not $_.ContainsKey('seen') -or $_.seen -lt $cut }
    ) {
        Set-Memory host @{ old = @{ seen = $cut.AddDays(-1) }; new = @{ os = 'x' }; fresh = @{ seen = $cut } }
        Remove-Memory host -When $_
        (Test-Memory host, old), (Test-Memory host, fresh) | Should -Be $false, $true
    }

    It 'reads the text False as false, or refuses where PowerShell has read it' {
        'Name,retired', 'web1,False', 'web2,True' | ConvertFrom-Csv | Set-Memory host -KeyBy Name
        Get-ErrorId { Remove-Memory host -When { $_.retired -and $_.Name -like 'web*' } } | Should -Be InvalidBlock
        (Find-Memory host, * -Where @{ retired = { $_ } }).Key | Should -Be web2
        (Remove-Memory host -When { $_.retired } -PassThru).Key | Should -Be web2
    }

    It 'lists with -WhatIf what the condition chooses, and the commands in it only pretend' {
        $spec = @{ Brain = 'Sqlite'; Path = $store.Brain.Path }
        $said = (Invoke-Scheduled 'Remove-Memory seen -WhatIf -When { Set-Memory log 1; $_.Year -lt 2020 }' $spec).Output
        $said -like '*"Remove-Memory"*' | Should -Be 'What if: Performing the operation "Remove-Memory" on target "seen,old".'
        (Get-Memory seen).Count, (Test-Memory log) | Should -Be 2, $false
    }

    It 'takes {<_>}' -ForEach @(
        { $_.Year -gt 9 }, { $_.Count -eq 1 }, { -not $_.keep }
    ) {
        Remove-Memory seen -When $_ 3>&1 | Should -BeNullOrEmpty
        Test-Memory seen, old | Should -BeFalse
    }

    It 'refuses a que beside piped entries, and its advice works' {
        Get-ErrorId { Get-MemoryItem seen | Remove-Memory seen } | Should -Be InvalidQue
        (Get-Memory seen).Count | Should -Be 2
        Set-Memory host, web1 @{ os = 'linux'; note = 'x' }
        Get-MemoryItem host | ForEach-Object { Remove-Memory ($_.Que + 'note') }
        (Get-Memory host, web1).Keys | Should -Be os
    }

    It 'does not take a lock or a line of the history for the data at its que' {
        { Get-MemoryHistory seen | Remove-Memory -ErrorAction Stop } | Should -Throw '*Undo-Memory*-ClearHistory*'
        { Invoke-MemoryLock seen { Get-MemoryLock | Remove-Memory -ErrorAction Stop } } | Should -Throw '*To free a lock*'
        (Get-Memory seen).Count | Should -Be 2
    }

    It 'emits what it removed, with -PassThru' {
        $entry = Remove-Memory seen -When { $_ -lt $cut } -PassThru
        $entry.Key, $entry.Value, "$($entry.Que)" | Should -Be old, $cut.AddDays(-1), 'seen old'
        (Remove-Memory seen -PassThru).Value.Keys | Should -Be new
        Remove-Memory seen -PassThru | Should -BeNullOrEmpty

        Set-Memory list a, b, c
        $entries = Get-MemoryItem list | Where-Object Value -NE b | Remove-Memory -PassThru
        $entries.Key + $entries.Value | Should -Be 0, 2, a, c
        Remove-Memory list | Should -BeNullOrEmpty
    }
}
