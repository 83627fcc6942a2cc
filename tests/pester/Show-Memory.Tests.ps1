BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Show-Memory' {
    BeforeEach {
        $rendering, $PSStyle.OutputRendering = $PSStyle.OutputRendering, 'PlainText'
        $config = "$(Join-Path $TestDrive config.yaml)"
        $null = Use-TestStore @{ Brain = 'Hybrid'; Mount = @(
                @{ Que = @(); Brain = 'Memory' }
                @{ Que = 'etc', 'config'; Brain = 'Yaml'; Path = $config; Option = @{ ReadOnly = $true } })
        }
        Set-Memory job ([ordered] @{ name = "a`e[2J"; steps = 1, $null; none = @() })
        Set-Memory cache @{ token = 'abc' } -ExpiresIn 3000
    }
    AfterEach { $PSStyle.OutputRendering = $rendering; Close-TestStore }

    It 'draws the tree with its mounts and deadlines' {
        Show-Memory | Should -BeExactly @(
            '@()  [Memory]'
            '├── job'
            '│   ├── name = a`e[2J'
            '│   ├── steps (2 elements)'
            '│   │   ├── 0 = 1'
            '│   │   └── 1 = $null'
            '│   └── none = @()'
            '├── cache  (expires in 50 min)'
            '│   └── token = abc'
            '└── etc'
            '    └── config = @{}  [Yaml config.yaml, read-only]')
    }

    It 'stops at a depth, and shows that there is more' {
        Show-Memory -Depth 1 |
            Should -Be '@()  [Memory]', '├── job = @{…}', '├── cache = @{…}  (expires in 50 min)', '└── etc = @{…}'
    }

    It 'starts at a que or a piped entry, and gives nothing for a missing one' {
        Get-Item Memory:\cache\token | Show-Memory | Should -Be 'cache,token = abc  [Memory]  (expires in 50 min)'
        Show-Memory missing | Should -BeNull
    }

    It 'cuts a long value short' {
        Set-Memory long ('x' * 5000)
        Show-Memory long | Should -Match '^long = x{20,400}…  \[Memory\]$'
    }

    It 'colours the same text when PowerShell is told to' {
        $plain = Show-Memory
        $PSStyle.OutputRendering = 'Ansi'
        $coloured = Show-Memory
        $coloured[1] | Should -Match '\e\[1;34mjob'
        $coloured -replace '\e\[[\d;]+m' | Should -Be $plain
    }
}

Describe 'Show-Memory on <_>' -ForEach $Databases {
    BeforeAll { $brain = $_ }
    AfterEach { Close-TestStore }

    It 'draws the same from what it reads ahead as from single reads' {
        $null = Use-TestStore $brain
        $record = [ordered] @{ tags = 1, @{ x = 2 }; none = @{} }
        Set-Memory a ([ordered] @{ record = $record; n = 1; large = 1..5000; after = @{ y = 3 } })
        Set-Memory a, record, token abc -ExpiresIn 10.00:30:00
        $drawn = Show-Memory
        $drawn.Count | Should -Be 5013
        $drawn -join "`n" | Should -BeExactly ((Show-Memory -Depth 9) -join "`n")
    }
}
