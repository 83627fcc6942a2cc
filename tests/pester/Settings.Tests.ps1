BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1
    $defaults = @{
        dryRun = $true; zip = '0'; to = 'a', 'b'; port = 80; ports = 1, 2; wait = [timespan] '0:05'; 'log-level' = 'info'
        proxy = @{ host = 'p' }
    }
    function Read-Setting([string] $Key) {
        $value = Get-Memory config, $Key -NoEnumerate -WarningVariable warned -WarningAction SilentlyContinue
        "$(ConvertTo-Text ($value -is [timespan] ? "<$value>" : $value))$($warned.ForEach{ ' ' + $_.Message.Split(' ')[0] })"
    }
}

Describe 'Settings' {
    BeforeEach {
        $outer, $env:REMEMBER_HOME = $env:REMEMBER_HOME, "$(Join-Path $TestDrive (New-Guid))"
        $file = "$(New-Item $env:REMEMBER_HOME/stores/tool/config.yaml -Force)"
        Use-MemoryStore (New-MemoryStore -Name Tool -Default $defaults)
    }
    AfterEach {
        Close-TestStore
        $env:REMEMBER_HOME = $outer
        Remove-Item Env:TOOL__*
    }

    It 'read TOOL__<Name>=<Text> as <Gives>' -ForEach @(
        @{ Name = 'DRYRUN'; Text = 'No'; Gives = 'false' }, @{ Name = 'DRYRUN'; Text = '0'; Gives = 'false' }
        @{ Name = 'DRYRUN'; Text = 'nope'; Gives = '"nope" TOOL__DRYRUN' }
        @{ Name = 'ZIP'; Text = '2.50'; Gives = '"2.50"' }, @{ Name = 'ZIP'; Text = '1e3'; Gives = '"1e3"' }
        @{ Name = 'DRYRUN'; Text = 'null'; Gives = 'null TOOL__DRYRUN' }
        @{ Name = 'PORT__X'; Key = 'port'; Text = '1'; Gives = '{"x":1} TOOL__PORT__X' }
        @{ Name = 'PORT__X'; Key = 'port'; Text = ''; Gives = '80' }
        @{ Name = 'ZIP'; Text = 'null'; Gives = '"null"' }
        @{ Name = 'PORT'; Text = '080'; Gives = '80' }, @{ Name = 'PORT'; Text = '80a'; Gives = '"80a" TOOL__PORT' }
        @{ Name = 'PORT'; Text = '1,5'; Gives = '"1,5" TOOL__PORT' }, @{ Name = 'PORT'; Text = ''; Gives = '80' }
        @{ Name = 'TO'; Text = 'x, 1'; Gives = '["x","1"]' }, @{ Name = 'TO'; Text = "['x,y', z]"; Gives = '["x,y","z"]' }
        @{ Name = 'TO'; Text = 'x'; Gives = '["x"]' }, @{ Name = 'TO__1'; Key = 'to'; Text = 'z'; Gives = '["a","z"]' }
        @{ Name = 'TO__7'; Key = 'to'; Text = 'z'; Gives = '["a","b"] TOOL__TO__7' }
        @{ Name = 'PORTS'; Text = '3,4,5'; Gives = '[3,4,5]' }, @{ Name = 'WAIT'; Text = '90s'; Gives = '"<00:01:30>"' }
        @{ Name = 'LOG_LEVEL'; Key = 'log-level'; Text = 'debug'; Gives = '"debug"' }
        @{ Name = 'PROXY'; Text = ''; Gives = '{"host":"p"}' }, @{ Name = 'OTHER'; Text = '2.5'; Gives = '2.5' }
    ) {
        [Environment]::SetEnvironmentVariable("TOOL__$Name", $Text)
        Read-Setting ($_.Key ?? $Name) | Should -BeExactly $Gives
        Read-Setting ($_.Key ?? $Name) | Should -BeExactly ($Gives -replace ' TOOL.*')
    }

    It 'read <Text> in a file as <Gives>' -ForEach @(
        @{ Text = 'dryRun: off'; Gives = 'false' }, @{ Text = 'zip: 0x10'; Gives = '"0x10"' }
        @{ Text = "port: '81'"; Gives = '81' }, @{ Text = "proxy:`n#  host: q"; Gives = '{"host":"p"}' }
        @{ Text = 'to: [1, no]'; Gives = '["1","no"]' }, @{ Text = 'port: 80a'; Gives = '"80a" *config.yaml' }
    ) {
        Set-Content $file $Text
        (Read-Setting $Text.Split(':')[0]) -replace ' .*config', ' *config' | Should -BeExactly $Gives
    }

    It 'keep a TimeSpan, and can be written beneath a key with nothing under it' {
        Set-Content $file 'proxy:'
        Set-Memory config, wait (New-TimeSpan -Minutes 10)
        Update-Memory config, proxy { $_.port = 1 }
        (Get-Memory config, wait) * 2 | Should -Be ([timespan] '0:20')
        Read-Setting proxy | Should -Be '{"host":"p","port":1}'
    }

    It 'find the file of the machine in any spelling, and say which of two is read' {
        $null = New-Item $env:REMEMBER_HOME/machine/Tool.YML -Value 'port: 81' -Force
        Read-Setting port | Should -Be 81
        $null = New-Item $env:REMEMBER_HOME/machine/tool.yaml -Value 'port: 82'
        Get-Memory config, port 3>&1 | Join-String -Separator ' ' | Should -BeLike '*tool.yaml is read, and *Tool.YML is not*82'
    }

    It 'warn when a value from the environment is written to the file' {
        $env:TOOL__PROXY__PASSWORD = 'hunter2'
        $config = Get-Memory config
        $config.port = 81
        Set-Memory config $config 3>&1 | Should -BeLike 'The value of proxy,password comes from Environment*config.yaml*'
    }

    It 'name each value from the environment that is written, also in a list' {
        $env:TOOL__TO__1, $env:TOOL__ZIP = 'secret', 'secret'
        Set-Memory config (Get-Memory config) 3>&1 | Should -BeLike 'The value of *to,1* and *zip* comes from Environment*'
        Remove-Memory config 3> $null
        Add-Memory config, to c 3>&1 | Should -BeLike 'The value of to,1 comes from Environment*'
    }

    It 'of one name share their temp, take options, and are listed' {
        Set-Memory temp, n 1
        $again = New-MemoryStore -Name TOOL -Option @{ History = 0 }
        Set-Memory a 1 -Store $again
        Get-Memory temp, n -Store $again | Should -Be 1
        Get-ErrorId { Undo-Memory a } | Should -Be NothingToUndo
        { New-MemoryStore -Name Tool -Option @{ Path = 'x.db' } }, { New-MemoryStore -Name Tool -Option @{ Histry = 0 } } |
            ForEach-Object { Get-ErrorId $_ } | Should -Be InvalidOption, InvalidOption
        (Get-MemoryStore -List).StoreName | Should -Be '', tool
        Close-MemoryStore $again
    }
}

Describe 'A script with a store of its own' {
    It 'gives each closure the store of its own run, or an error' {
        Set-Content $TestDrive/site.ps1 {
            Use-MemoryStore $args[0] -Scope Script
            function New-Writer { { Set-Memory inner 1 }.GetNewClosure() }
            { Set-Memory outer 1 }.GetNewClosure(), (New-Writer)
        }
        $north, $south = (New-MemoryStore Memory), (New-MemoryStore Memory)
        $outer, $inner = & $TestDrive/site.ps1 $north
        $null = & $TestDrive/site.ps1 $south
        & $outer
        { $ErrorActionPreference = 'Stop'; & $inner 2>&1 | ForEach-Object { throw $_ } } | Should -Throw '*-Store*'
        (Get-Memory -Store $north).Keys, (Get-Memory -Store $south).Count | Should -Be outer, 0
    }

    It 'is warned when a parallel block falls back to the default store' {
        Set-Content $TestDrive/parallel.ps1 "`$env:PSModulePath = '$(Install-TestModule)'", {
            Use-MemoryStore (New-MemoryStore Memory) -Scope Script
            1 | ForEach-Object -Parallel { Get-Memory temp, hits } 3>&1 | ForEach-Object Message
        }
        Invoke-Child -File $TestDrive/parallel.ps1 | Should -BeLike '*$using:store*'
    }
}
