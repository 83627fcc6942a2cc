BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1
    $defaults = @{
        dryRun = $true; zip = '0'; to = 'a', 'b'; port = 80; ports = 1, 2; wait = [timespan] '0:05'; 'log-level' = 'info'
        proxy = @{ host = 'p' }; least = [version] '1.0'; until = [datetime] '2030-01-01'
    }

    # The setting as JSON, or the variable or the file that its error names.
    function Read-Setting([string] $Key) {
        try { $value = Get-Memory config, $Key -NoEnumerate -ErrorAction Stop }
        catch { return "$($_.FullyQualifiedErrorId.Split(',')[0]) $([regex]::Match($_, 'TOOL__\w+|\w+\.yaml'))" }
        ConvertTo-Text ($value -is [timespan] -or $value -is [version] -or $value -is [datetime] ? "<$value>" : $value)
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
        @{ Name = 'ZIP'; Text = '2.50'; Gives = '"2.50"' }, @{ Name = 'ZIP'; Text = '1e3'; Gives = '"1e3"' }
        @{ Name = 'PORT__X'; Key = 'port'; Text = ''; Gives = '80' }, @{ Name = 'ZIP'; Text = 'null'; Gives = '"null"' }
        @{ Name = 'PORT'; Text = '080'; Gives = '80' }, @{ Name = 'PORT'; Text = ''; Gives = '80' }
        @{ Name = 'TO'; Text = 'x, 1'; Gives = '["x","1"]' }, @{ Name = 'TO'; Text = "['x,y', z]"; Gives = '["x,y","z"]' }
        @{ Name = 'TO'; Text = 'x'; Gives = '["x"]' }, @{ Name = 'TO__1'; Key = 'to'; Text = 'z'; Gives = '["a","z"]' }
        @{ Name = 'PORTS'; Text = '3,4,5'; Gives = '[3,4,5]' }, @{ Name = 'WAIT'; Text = '90s'; Gives = '"<00:01:30>"' }
        @{ Name = 'LOG_LEVEL'; Key = 'log-level'; Text = 'debug'; Gives = '"debug"' }
        @{ Name = 'PROXY'; Text = ''; Gives = '{"host":"p"}' }, @{ Name = 'OTHER'; Text = '2.5'; Gives = '2.5' }
        @{ Name = 'LEAST'; Text = '1.10'; Gives = '"<1.10>"' }
        @{ Name = 'UNTIL'; Text = '2031-02-03'; Gives = '"<02/03/2031 00:00:00>"' }
    ) {
        [Environment]::SetEnvironmentVariable("TOOL__$Name", $Text)
        Read-Setting ($_.Key ?? $Name) | Should -BeExactly $Gives
    }

    It 'refuse TOOL__<_>, and still give the others' -ForEach @(
        'DRYRUN=nope', 'DRYRUN=null', 'PORT__X=1', 'PORT=80a', 'PORT=1,5', 'PORT=NaN', 'TO__7=z', 'TO=[a', 'PORTS=1,x', 'PROXY=x'
        'WAIT=soon', 'UNTIL=01/02/2031'
    ) {
        $name, $text = $_.Split('=')
        [Environment]::SetEnvironmentVariable("TOOL__$name", $text)
        Read-Setting $name.Split('_')[0] | Should -BeExactly "InvalidValue TOOL__$name"
        Read-Setting zip | Should -Be '"0"'
    }

    It 'read <Text> in a file as <Gives>' -ForEach @(
        @{ Text = 'dryRun: off'; Gives = 'false' }, @{ Text = 'zip: 0x10'; Gives = '"0x10"' }
        @{ Text = "port: '81'"; Gives = '81' }, @{ Text = "proxy:`n#  host: q"; Gives = '{"host":"p"}' }
        @{ Text = 'to: [1, no]'; Gives = '["1","no"]' }, @{ Text = 'to: x'; Gives = '["x"]' }, @{ Text = 'to:'; Gives = '[]' }
        foreach ($text in 'port: 80a', 'port:', 'wait:', 'to: a, b', 'zip: [1]', "proxy:`n  host:q") {
            @{ Text = $text; Gives = 'InvalidValue config.yaml' }
        }
    ) {
        Set-Content $file $Text
        Read-Setting $Text.Split(':')[0] | Should -BeExactly $Gives
    }

    It 'that do not convert fail <_>' -ForEach @(
        'Get-Memory config', 'Get-Memory', 'Get-MemoryItem config', 'Get-Content Memory:/config/dryRun', 'Show-Memory config'
        '(Get-MemoryStore).Recall(("config", "dryRun"))', '(Get-MemoryHive).config.dryRun.GET()', 'Get-Memory config, proxy, host'
        'Test-Memory config, proxy, host', 'Update-Memory config, dryRun { $_ = -not $_ }', 'Find-Memory config, *'
        'Invoke-MemoryTransaction { Get-Memory config, dryRun }', 'Export-Memory $TestDrive/all.json -Que config'
    ) {
        Set-Content $file 'dryRun: nope', 'proxy: none'
        $env:TOOL__PROXY__PORT = '1'
        $line = $_
        { $ErrorActionPreference = 'Stop'; Invoke-Expression $line } | Should -Throw '*config.yaml must be*'
    }

    It 'that do not convert can be hidden, replaced or removed, but not stored' {
        Set-Content $file 'dryRun: nope', 'port: x', 'wait: x'
        $env:TOOL__WAIT = '5s'
        Set-Memory config, dryRun $false -ErrorAction Stop
        Remove-Memory config, port -ErrorAction Stop
        (Get-Memory config)['dryRun', 'port', 'wait'] | Should -Be $false, 80, ([timespan] '0:00:05')
        Get-ErrorId { Set-Memory config, dryRun $null } | Should -Be InvalidValue
        Get-Content $file | Should -Be 'dryRun: false', 'wait: x'
    }

    It 'end a scheduled script for <Variable><Text>' -ForEach @(
        @{ Variable = 'disabled'; Text = ''; Names = 'TOOL__DRYRUN' }
        @{ Text = 'dryRun:'; Names = 'config.yaml' }, @{ Text = 'dryRun:true'; Names = 'config.yaml' }
    ) {
        $env:TOOL__DRYRUN = $_['Variable']
        Set-Content $file $Text
        Invoke-Scheduled {
            Use-MemoryStore (New-MemoryStore -Name Tool -Default @{ dryRun = $true })
            $dryRun = Get-Memory config, dryRun
            Set-Memory purged $true
        } | Assert-Ended "$Names*InvalidValue"
        Test-Memory purged | Should -BeFalse
    }

    It 'grow a single value into a list' {
        Set-Content $file 'to: x'
        Add-Memory config, to y
        Read-Setting to | Should -Be '["x","y"]'
    }

    It 'keep a TimeSpan, and can be written beneath a key with nothing under it' {
        Set-Content $file 'proxy:'
        Set-Memory config, wait (New-TimeSpan -Minutes 10)
        Update-Memory config, proxy { $_.port = 1 }
        (Get-Memory config, wait) * 2 | Should -Be ([timespan] '0:20')
        Read-Setting proxy | Should -Be '{"host":"p","port":1}'
    }

    It 'find the file of the machine in any spelling, and refuse two' {
        $null = New-Item $env:REMEMBER_HOME/machine/Tool.YML -Value 'port: 81' -Force
        Read-Setting port | Should -Be 81
        $null = New-Item $env:REMEMBER_HOME/machine/tool.yaml -Value 'port: 82'
        Read-Setting port | Should -Be 'InvalidFile tool.yaml'
    }

    It 'write only the port for <_>' -ForEach @(
        '$db = Get-Memory config, proxy; $db.port = 81; Set-Memory config, proxy $db'
        '$db = Get-Memory config, proxy; $db.port = 81; Set-Memory config, proxy $db -Merge'
        '$all = Get-Memory config -AsHashtable; $all.proxy.port = 81; Set-Memory config $all'
        '$all = Get-Memory; $all.config.proxy.port = 81; Set-Memory @() $all -Force'
    ) {
        $env:TOOL__PROXY__PASSWORD, $env:TOOL__TO__1, $env:TOOL__ZIP = 'hunter2', 'hunter2', 'hunter2'
        Set-Content $file 'zip: mine # hidden', 'dryRun: no'
        $run = Invoke-Scheduled @"
Use-MemoryStore (New-MemoryStore -Name Tool -Default @{ dryRun = `$true; zip = '0'; to = 'a', 'b'; proxy = @{ host = 'p' } })
$_
"@
        $run.Output, $run.ExitCode | Should -Be 'went on', 0
        Get-Content $file | Should -Be 'zip: mine # hidden', 'dryRun: no', 'proxy:', '  port: 81'
    }

    It 'write one value that is set by itself, even if a default is the same' {
        Set-Memory config, port 80
        Get-Content $file | Should -Be 'port: 80'
    }

    It 'do not copy a value from the environment with its list' {
        $env:TOOL__TO__1 = 'secret'
        { Add-Memory config, to c }, { Remove-Memory config, to, 0 }, { Update-Memory config { $_.to += 'c' } } |
            ForEach-Object { Get-ErrorId $_ } | Should -Be (@('ReadOnlyBrain') * 3)
        Get-Content $file | Should -BeNullOrEmpty
    }

    It 'are restored whole, also where another layer has the same value' {
        Set-Memory config, port 80
        Set-Memory config, zip 1
        Export-Memory $TestDrive/own.db
        Remove-Memory config
        $env:TOOL__ZIP = '1'
        Import-Memory $TestDrive/own.db -Force
        Get-Content $file | Should -Be 'port: 80', 'zip: 1'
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

Describe 'A setting of the default store, read with -Default' {
    BeforeEach {
        $outer, $env:REMEMBER_HOME = $env:REMEMBER_HOME, "$(Join-Path $TestDrive (New-Guid))"
        $file = "$(New-Item $env:REMEMBER_HOME/config.yaml -Force)"
    }
    AfterEach { $env:REMEMBER_HOME = $outer }

    It 'is a Boolean for yes, no, on and off in a scheduled script' {
        Set-Content $file 'a: yes', 'b: no', 'c: On', 'd: OFF'
        $run = Invoke-Scheduled { 'a', 'b', 'c', 'd' | ForEach-Object { Get-Memory config, $_ -Default $false } }
        $run.Output | Should -Be True, False, True, False, 'went on'
        $run.ExitCode | Should -Be 0
    }

    It 'ends a scheduled script for <_>' -ForEach 'purge: disabled', 'purge:false', 'purge = false' {
        Set-Content $file $_
        Invoke-Scheduled { if (Get-Memory config, purge -Default $true) { Set-Content $env:REMEMBER_HOME/purged 1 } } |
            Assert-Ended 'config.yaml*InvalidValue'
        "$env:REMEMBER_HOME/purged" | Should -Not -Exist
    }

    It 'has the type of that default, unless that is text' {
        Set-Content $file "port: '81'", 'wait: 5m', 'none:', 'country: no'
        Get-Memory config, port -Default 80 | Should -BeOfType int
        Get-Memory config, wait -Default ([timespan]::Zero) | Should -Be ([timespan] '0:05')
        Get-Memory config, none -Default $true | Should -BeTrue
        Get-Memory config, country -Default se | Should -BeExactly no
        Get-ErrorId { Get-Memory config, country -Default 1 } | Should -Be InvalidValue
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

    It 'passes it on to a parallel block that loads the module by itself' {
        Set-Content $TestDrive/parallel.ps1 "`$env:PSModulePath = '$(Install-TestModule)'", {
            Use-MemoryStore (New-MemoryStore Memory) -Scope Script
            Set-Memory hits 7
            1 | ForEach-Object -Parallel { Get-Memory hits } 3>&1
        }
        Invoke-Child -File $TestDrive/parallel.ps1 | Should -Be 7
    }
}
