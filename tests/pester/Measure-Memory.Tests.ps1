BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Measure-Memory' {
    AfterEach { Close-TestStore }

    It 'gives the same sizes on <_>, and the files for the root' -ForEach $AllBrains {
        $null = Use-TestStore $_
        Set-Memory @() ([ordered] @{ big = @{ 'é' = 'abc'; list = 10, $null }; small = 7 }) -Force
        Get-MemoryItem | Measure-Memory | Sort-Object Bytes | ForEach-Object { "$($_.Que) $($_.Count) $($_.Nodes) $($_.Bytes)" } |
            Should -Be 'small 0 1 1', 'big 2 5 11'
        (Measure-Memory).FileBytes -gt 0 | Should -Be ($_ -ne 'Memory')
        Measure-Memory big | Out-String | Should -Match '2 +5 +11 big'
    }

    It 'shows the space that a removal frees, and that the history takes' {
        $null = Use-TestStore Sqlite
        Set-Memory big ('x' * 1MB) -ExpiresIn 1h
        Set-Memory kept ('x' * 50KB)
        'big', 'kept' | ForEach-Object { Remove-Memory $_ }
        $size = Measure-Memory
        $size.FreeBytes | Should -BeGreaterThan 700KB
        $size.HistoryBytes | Should -BeGreaterThan 50KB
        $size.FileBytes | Should -BeGreaterThan ($size.FreeBytes + 50KB)
        $size | Out-String | Should -Match 'FreeBytes +:'
    }
}
