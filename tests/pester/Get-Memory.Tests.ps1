BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Get-Memory, Test-Memory and Get-MemoryItem' {
    BeforeEach {
        $store = Use-TestStore Sqlite
        Set-Memory m ([ordered] @{ list = 'a', 'b'; nothing = $null; no = $false })
    }
    AfterEach { Close-TestStore }

    It 'gives no output and no error for a missing que, and one null for a stored null' {
        @(recall m, missing, deeper -ErrorAction Stop).Count | Should -Be 0
        @(Get-Memory m, nothing).Count | Should -Be 1
        (Test-Memory m, missing), (Test-Memory m, nothing), (Test-Memory) | Should -Be $false, $true, $true
    }

    It 'enumerates a list unless told not to' {
        (Get-Memory m, list | Measure-Object).Count | Should -Be 2
        (Get-Memory m, list -NoEnumerate | Measure-Object).Count | Should -Be 1
    }

    It 'serves the default for missing or null, and runs a block only then' {
        Get-Memory m, missing -Default 5 | Should -Be 5
        Get-Memory m, nothing -Default { 2 + 3 } | Should -Be 5
        Get-Memory m, no -Default { throw 'It ran.' } | Should -BeFalse
        Test-Memory m, missing | Should -BeFalse
    }

    It 'gives entries for pairs, for elements and for a lone scalar' {
        (Get-MemoryItem m).Key | Should -Be list, nothing, no
        Get-MemoryItem m, list | ForEach-Object Key | Should -BeOfType int
        $lone = Get-MemoryItem m, list, 1
        $lone.Key, $lone.Value, ($lone.Que -join '/'), $lone.Store, $lone.ExpiresAt |
            Should -Be $null, b, 'm/list/1', $store, $null
        Get-MemoryItem m, missing | Should -BeNullOrEmpty
    }

    It 'walks the whole tree with -Recurse, parents first' {
        Get-MemoryItem -Recurse | ForEach-Object { $_.Que -join '/' } | Should -Be m, m/list, m/list/0, m/list/1, m/nothing, m/no
    }

    It 'takes the que and the store from piped entries' {
        $other = New-MemoryStore Memory
        Set-Memory m, no elsewhere -Store $other
        Get-MemoryItem m -Store $other | Get-Memory | Should -Be elsewhere
    }

    It 'holds no lock while the pipeline runs' {
        $second = New-MemoryStore Sqlite $store.Brain.Path -Option @{ Timeout = 0 }
        $seen = Get-MemoryItem m | ForEach-Object { Set-Memory m, no changed -Store $second -ErrorAction Stop; $_ }
        Close-MemoryStore $second
        $seen[-1].Value | Should -Be changed
    }
}
