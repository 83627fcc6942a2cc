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

    It 'takes $_.Value where a value has that member, or nothing would be removed' {
        Remove-Memory seen -When { $_.Value -gt $cut } -ErrorAction Stop
        Set-Memory setting ([ordered] @{ a = @{ other = 1 }; b = @{ value = 1 }; c = @{ value = 5 } })
        Remove-Memory setting -When { $_.Value -lt 3 } -ErrorAction Stop
        (Get-Memory setting).Keys | Should -Be c
    }

    It 'warns when {<_>} removes everything by a property that nothing has' -ForEach { $_.Name -ne 'new' }, { $_.Yaer -lt 9 } {
        Remove-Memory seen -When $_ 3>&1 | Should -BeLike 'Everything in seen was removed*Undo-Memory seen.'
    }

    It 'gives no warning for {<_>}' -ForEach @(
        { $_.Year -gt 9 }, { $_.Count -eq 1 }, { $_.Year -lt 2020 -or $_.other -eq 1 }, { -not $_.keep }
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
