BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Remove-Memory' {
    BeforeEach { $store = Use-TestStore Sqlite }
    AfterEach { Close-TestStore }

    It 'leaves parents, and does nothing for a missing que' {
        Set-Memory a, b 1
        forget a, b
        Remove-Memory a, b, c -ErrorAction Stop
        ConvertTo-Text (Get-Memory) | Should -Be '{"a":{}}'
    }

    It 'gives -When the value in $_, and the key and the value as arguments' {
        Set-Memory m ([ordered] @{ map = [ordered] @{ a = 1 }; list = @(, @(2)); scalar = 3 })
        $seen = [Collections.Generic.List[object]]::new()
        Get-MemoryItem m | Remove-Memory -When { param($key, $value) $seen.Add(@($key, $value, $_)) }
        ConvertTo-Text $seen | Should -Be '[["a",1,1],[0,[2],[2]],[null,3,3]]'
    }

    It 'removes what -When finds, also at the root, and nothing if it fails' {
        Set-Memory @() ([ordered] @{ a = @{ done = $true }; b = @{ done = $false } }) -Force
        { Remove-Memory @() -When { if ($_.done) { $true } else { Get-Item $TestDrive/missing } } } | Should -Throw
        Test-Memory a | Should -BeTrue
        Remove-Memory @() -When { $_.done }
        (Get-Memory).Keys | Should -Be b
    }

    It 'does not bind a null -When' {
        Set-Memory a 1
        { Remove-Memory a -When $null } | Should -Throw '*null*'
        Get-ErrorId { Remove-Memory @() } | Should -Be RootProtected
        Get-Memory a | Should -Be 1
    }

    It 'removes no element by an index that has come to mean another' {
        Set-Memory list a, b, c, d
        $stale = Get-MemoryItem list | Where-Object Value -EQ b
        $null = Pop-Memory list -First
        Get-ErrorId { $stale | Remove-Memory } | Should -Be ListChanged
        Get-ErrorId { Remove-Memory list -When { $_ -eq 'b' -and (Pop-Memory list -First) } } | Should -Be ListChanged
        Get-Memory list | Should -Be b, c, d
    }

    It 'removes piped elements together, so that no index shifts' {
        Set-Memory list 0, 1, 2, 3, 4, 5
        Get-MemoryItem list | Where-Object Value -In 0, 1, 4 | Remove-Memory
        Get-MemoryItem list | Remove-Memory -When { $_ -lt 5 }
        Get-Memory list | Should -Be 5

        Set-Memory nested 'x', ('x', 'a', 'x'), @{ k = 'x'; l = 'b' }
        Get-MemoryItem nested -Recurse | Where-Object { 'x' -eq $_.Value } | Remove-Memory
        ConvertTo-Text (Get-Memory nested) | Should -Be '[["a"],{"l":"b"}]'
        Get-MemoryItem nested -Recurse | Remove-Memory
        ConvertTo-Text (Get-Memory nested -NoEnumerate) | Should -Be '[]'
    }
}
