BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'The entry of a list that has changed since, on <Brain>' -ForEach @{ Brain = 'Sqlite' }, @{ Brain = 'Memory' } {
    BeforeEach {
        $store = Use-TestStore $Brain
        Set-Memory list (1..4).ForEach{ @{ n = $_ } }
    }
    AfterEach { Close-TestStore }

    It 'from <From> changes no other element in <Command>' -ForEach @(
        @{ From = '(dir Memory:/list)[1]'; Command = 'Remove-Memory' }
        @{ From = '(dir Memory:/list)[1]'; Command = 'Update-Memory { $_.n = 0 }' }
        @{ From = '(Get-MemoryItem list)[1]'; Command = 'Update-Memory -To { 0 }' }
        @{ From = '(Get-MemoryItem list)[3]'; Command = 'Update-Memory -To { 0 } -Force' }
        @{ From = '(dir Memory:/list/*)[1]'; Command = 'Remove-Memory' }
        @{ From = '(Get-MemoryItem list)[1]'; Command = 'Remove-Memory -When { $true }' }
        @{ From = '(Find-Memory list, *, n)[1]'; Command = 'Remove-Memory' }
        @{ From = '(Find-Memory list, *, n)[1]'; Command = 'Update-Memory { $_++ }' }
    ) {
        $entry = Invoke-Expression $From
        $null = Pop-Memory list -First
        Get-ErrorId { Invoke-Expression "`$entry | $Command" } | Should -Be ListChanged
        (Get-Memory list).n | Should -Be 2, 3, 4
    }

    It 'still serves if its element has only been changed in place' {
        Set-Memory list @{ n = 0 }, @{ n = 0 }
        $entry = (Get-MemoryItem list)[0]
        1..2 | ForEach-Object { $entry | Update-Memory { $_.n++ } }
        Set-Memory list, 0, n 5
        $entry | Update-Memory { $_.n++ }
        (Get-Memory list).n | Should -Be 6, 0
        $field = Find-Memory list, *, n
        $field | Update-Memory { $_++ }
        $field | Remove-Memory
        ConvertTo-Text (Get-Memory list) | Should -Be '[{},{}]'
        $items = Get-ChildItem Memory:/list
        $items | Update-Memory { $_.done = $true }
        $items | Remove-Memory
        Get-Memory list | Should -BeNullOrEmpty
    }

    It 'comes with a warning if the loop shortens the list' {
        function Remove-Number($N) { Get-MemoryItem list | Where-Object n -EQ $N | ForEach-Object { Remove-Memory $_.Que } }
        Remove-Number 4 3>&1 | Should -BeNullOrEmpty
        Remove-Number 1 3>&1 | Should -BeLike 'The list at list got shorter*'
        (Get-Memory list).n | Should -Be 2, 3
    }
}
