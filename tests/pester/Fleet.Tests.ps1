BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'With REMEMBER_HOME on a server' -Tag ChildProcess -Skip:(-not $env:REMEMBER_TEST_POSTGRES -or $IsWindows) {
    BeforeAll {
        $server = New-PostgresServer
        $root = "$(Resolve-Path $PSScriptRoot/../..)"
        function Invoke-Sql([string] $Sql, [string] $Uri = $uri) { psql $Uri --quiet --tuples-only --no-align --command $Sql }

        # A process with a home and a working folder of its own, as on another machine.
        function Start-Machine([scriptblock] $Block, [string] $Uri = $uri, [object[]] $ArgumentList = @()) {
            $folder = New-Item "$TestDrive/machines/$(New-Guid)" -ItemType Directory -Force
            Start-Child $Block -ArgumentList $ArgumentList -Launcher env, "--chdir=$folder", HOME=$folder, REMEMBER_HOME=$Uri,
            XDG_DATA_HOME=$folder, XDG_CONFIG_HOME=$folder
        }
        . $root/build/Markdown.ps1
        function Get-Code([string] $Page) { (Read-Markdown $root/docs/$Page.md).Where{ $_.Language -eq 'powershell' }.Text }

        function Invoke-Machine { Receive-Child (Start-Machine @args) }
    }
    BeforeEach {
        $uri = "postgresql://remember:$($server.Password)@127.0.0.1:$($server.Port)/postgres"
        Invoke-Sql "SELECT format('DROP SCHEMA %I CASCADE;', nspname) FROM pg_namespace WHERE nspname LIKE 'remember%'" |
            ForEach-Object { Invoke-Sql $_ 2> $null }
    }
    AfterEach {
        Get-ChildItem $TestDrive/machines -Recurse -Force -Include RememberModule*, memory.db, config.yaml | Should -BeNullOrEmpty
    }
    AfterAll { $server.Dispose() }

    It 'two machines share counters, locks, a queue, settings and undo' {
        $work = {
            1..20 | ForEach-Object {
                Update-Memory n { $_++ }
                Invoke-MemoryLock config { Set-Memory config, m ((Get-Memory config, m -Default 0) + 1) }
            }
            Use-MemoryStore (New-MemoryStore -Name Acme.Web -Default @{ port = 80; tls = $true })
            Add-Memory q, todo $PID
            Invoke-MemoryQueue q { Add-Memory done $_ }
            Update-Memory config { $_.port++ }
        }
        Receive-Child (1, 2 | ForEach-Object { Start-Machine $work })
        Invoke-Machine {
            "$(Get-Memory n) $(Get-Memory config, m) $((Get-MemoryStore -List).StoreName)"
            Undo-Memory n
            Use-MemoryStore (New-MemoryStore -Name acme.web -Default @{ port = 1; tls = $false })
            Export-Memory backup.json
            Import-Memory backup.json -Force
            "$((Get-Memory done).Count) $(Get-Memory config, port) $(Get-Memory config, tls)"
            Invoke-MemoryLock l { @(Get-MemoryLock).Count }
            try { Get-Memory config, tls -At 0s } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
            Undo-Memory config
            "$(Get-Memory config, port) $(Get-Memory n -Store (Get-MemoryStore -List)[0])"
        } | Should -Be '40 40  acme.web', '2 82 False', 1, 'HistoryIncomplete', '81 39'
    }

    It 'the examples and the recipes run unchanged, <_>' -ForEach 'directly', 'through PgBouncer' {
        $pooler = $_ -eq 'directly' ? $null : [Remember.Tests.Postgres.PgBouncer]::new($server, 5)
        try {
            $there = $pooler ? ($pooler.ConnectionString('transaction') -replace '.*Port=(\d+);Database=', '$1/') : ''

            # The recipes get a runspace of their own, after examples that have chosen stores.
            $recipes = @('Use-MemoryStore -Default') + (Get-Code recipes)
            $modules = Install-TestModule
            Copy-Item -LiteralPath (Get-Module Pester).ModuleBase $modules/Pester -Recurse -Force
            $said = Invoke-Machine -Uri ($pooler ? ($uri -replace '\d+/postgres$', $there) : $uri) -ArgumentList (
                @($root, $modules) + $recipes) {
                $root, $modules, $recipes = $args
                $env:PSModulePath = $modules, $env:PSModulePath -join ':'
                $null = New-Item files/a.cs -Value abc -Force
                "said $((& $root/examples/CachedLookup.ps1 files).Bytes) $(@(& $root/examples/Workers.ps1 files).Count)"
                "said $(& $root/examples/Provision.ps1 shop files -SecondsToCopy 0)"
                Set-Content scan.csv 'Name,lastSeen', "web9,$(Get-Date -Format s)"
                "said $(& $root/examples/Inventory.ps1 scan.csv report.csv)"
                Remove-Memory host
                & $root/tests/pester/Invoke-Example.ps1 $recipes "$PWD/run" -KeepHome | ForEach-Object { "said $_" }
            }
            $said -like 'said *' | Should -Be 'said 3 1', 'said shop is ready on port 8001', 'said Added host'
        }
        finally { ${pooler}?.Dispose() }
    }

    It 'the lines in the manual move every local store to the server' {
        $move = @(Get-Code postgres)[0] -replace 'postgresql://[^'']+', $uri
        Invoke-Machine -Uri "$TestDrive/local" -ArgumentList $move {
            Set-Memory config, port 80
            Set-Memory token abc -Protect -ExpiresIn 1h
            Set-Memory config, wait 5 -Store (New-MemoryStore -Name Acme)
            Invoke-Expression $args[0]
        }
        Invoke-Machine {
            Get-Memory config, port; Get-Memory token; (Get-MemoryItem token).ExpiresAt -gt (Get-Date)
            Get-Memory config, wait -Store (New-MemoryStore -Name Acme)
        } | Should -Be 80, abc, True, 5
    }

    It 'a role without rights on the history is refused, and told which to ask for' {
        Invoke-Machine { Set-Memory a 1 }
        Invoke-Sql ("CREATE ROLE clerk LOGIN PASSWORD 'x'; GRANT USAGE ON SCHEMA remember TO clerk; " +
            'GRANT SELECT ON ALL TABLES IN SCHEMA remember TO clerk; GRANT ALL ON remember.fact, remember.id_block TO clerk')
        Invoke-Machine -Uri ($uri -replace 'remember:\w+', 'clerk:x') {
            try { Set-Memory a 2 } catch { "$_" -like '*INSERT, DELETE on the table history*' }
            Get-Memory a
        } | Should -Be True, 1
    }

    It 'Get-MemoryStore -List leaves out a store that the role may not read' {
        Invoke-Machine { 'open', 'shut', 'zoo' | ForEach-Object { Set-Memory a 1 -Store (New-MemoryStore -Name $_) } }
        Invoke-Sql ("CREATE ROLE guest LOGIN PASSWORD 'x'; " +
            'GRANT USAGE ON SCHEMA remember_open, remember_shut, remember_zoo TO guest; ' +
            'GRANT SELECT ON ALL TABLES IN SCHEMA remember_open, remember_zoo TO guest')
        Invoke-Machine -Uri ($uri -replace 'remember:\w+', 'guest:x') {
            (Get-MemoryStore -List).StoreName -join ','
            try { Get-Memory a -Store (New-MemoryStore -Name shut) } catch { "$_" -like '*SELECT on its tables*' }
        } | Should -Be ',open,zoo', True
    }

    It 'a key file gets one warning, since the other machines do not have it' {
        Invoke-Machine {
            Remove-Item env:REMEMBER_KEY
            2, 3 | ForEach-Object { Set-Memory a $_ -Protect 3>&1 } | ForEach-Object Message
            Remove-Item $env:XDG_CONFIG_HOME/RememberModule.key
        } | Join-String -Separator '|' | Should -Match '^[^|]*REMEMBER_KEY\.$'
    }

    It 'every command fails when the server is away, and none shows the password' {
        $port = [Remember.Tests.Postgres.PostgresServer]::FreePort()
        $said = Invoke-Machine -Uri "postgresql://me:hunter2@127.0.0.1:$port/ops" {
            Set-Content a.json 1
            'Get-Memory a', 'Set-Memory a 1', 'Add-Memory a 1', 'Update-Memory a { $_++ }', 'Remove-Memory a', 'Test-Memory a',
            'Get-Memory config,a', 'Get-MemoryItem', 'Find-Memory *', 'Pop-Memory a', 'Wait-Memory a', 'Show-Memory',
            'Measure-Memory', 'Get-MemoryHistory', 'Undo-Memory a', 'Compare-Memory a 1', 'Get-Memory a -At 1h', 'Get-MemoryLock',
            'Invoke-MemoryLock a { }', 'Invoke-MemoryOnce a { }', 'Invoke-MemoryQueue a { } -Wait', 'Export-Memory b.json',
            'Import-Memory a.json -Que a', 'Optimize-MemoryStore', 'Invoke-MemoryTransaction { }', 'Get-MemoryStore -List',
            'Get-ChildItem Memory:/', 'Get-Memory config -Store (New-MemoryStore -Name tool)' | ForEach-Object {
                $command = $_
                try { Invoke-Expression $command; "$command ended well" }
                catch { "$($_.FullyQualifiedErrorId.Split(',')[0]) $((Get-Error -Newest 1 | Out-String).Contains('hunter2'))" }
            }
            "StoreUnavailable $(((Get-MemoryStore), (Get-MemoryBrain -List) | Format-List | Out-String).Contains('hunter2'))"
            foreach ($slip in $env:REMEMBER_HOME.Replace('postgresql', 'postgre'), 'Host=127.0.0.1;Password=hunter2') {
                $env:REMEMBER_HOME = $slip
                try { Set-Memory a 1; 'stored' } catch { "$($_.FullyQualifiedErrorId.Split(',')[0]) $("$_".Contains('hunter2'))" }
            }
        }
        $said | Select-Object -Unique | Should -Be 'StoreUnavailable False'
    }
}
