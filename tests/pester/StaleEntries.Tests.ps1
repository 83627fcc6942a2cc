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
        @{ From = '(Get-MemoryItem list)[1]'; Command = 'Set-Item -Value 0' }
        @{ From = '(dir Memory:/list)[1]'; Command = 'Set-Content -Value 0' }
        @{ From = '(dir Memory:/list)[1]'; Command = 'Set-ItemProperty -Name n -Value 0' }
        @{ From = '(Find-Memory list, *, n)[1]'; Command = 'Remove-Item' }
        @{ From = '(Find-Memory list, *, n)[1]'; Command = 'Update-Memory { $_++ }' }
    ) {
        $entry = Invoke-Expression $From
        Add-Memory list @{ n = 5 } -Keep 4
        Get-ErrorId { Invoke-Expression "`$entry | $Command" } | Should -Be ListChanged
        $null = Pop-Memory list
        Get-ErrorId { Invoke-Expression "`$entry | $Command" } | Should -Be ListChanged
        (Get-Memory list).n | Should -Be 2, 3, 4
    }

    It 'is refused even if another record has the same value there: <_>' -ForEach @(
        'Find-Memory "**", state', 'Get-MemoryItem deep -Recurse', 'Get-MemoryItem deep, jobs, 0'
        'Get-ChildItem Memory:/deep -Recurse', 'Get-Item Memory:/deep/jobs/0/state'
    ) {
        1, 2 | ForEach-Object { Add-Memory deep, jobs @{ id = $_; state = 'new' } }
        $entry = Invoke-Expression $_ | Where-Object Name -EQ state | Select-Object -First 1
        Add-Memory deep, jobs @{ id = 3; state = 'new' } -Keep 2
        Get-ErrorId { $entry | Update-Memory -To { 'done' } } | Should -Be ListChanged
    }

    It 'still serves if its element was changed only through the entries of that listing' {
        Set-Memory list @{ n = 0 }, @{ n = 0 }
        $entry = (Get-MemoryItem list)[0]
        1..2 | ForEach-Object { $entry | Update-Memory { $_.n++ } }
        (Get-Memory list).n | Should -Be 2, 0
        $field = Find-Memory list, *, n
        $field | Update-Memory { $_++ }
        $field | Remove-Memory
        ConvertTo-Text (Get-Memory list) | Should -Be '[{},{}]'
        $items = Get-ChildItem Memory:/list
        $items | Update-Memory { $_.done = $true }
        $items | Remove-Memory
        Get-Memory list | Should -BeNullOrEmpty
    }

    It 'is not given once the loop has shortened the list' {
        function Remove-Number { Get-MemoryItem list | Where-Object n -In $args | ForEach-Object { Remove-Memory $_.Que } }
        Remove-Number 4
        Get-ErrorId { Remove-Number 1 2 } | Should -Be ListChanged
        (Get-Memory list).n | Should -Be 2, 3
    }
}
