BeforeAll {
    . $PSScriptRoot/Support.ps1
    $modules = Install-TestModule

    # Runs a block in a new process that has the module on PSModulePath, not yet imported, and an empty default store.
    # There, Step counts once in each of the two brains that need a package, and gives the counts.
    function Invoke-Installed([scriptblock] $Block, [object[]] $ArgumentList = @()) {
        $whole = [scriptblock]::Create(@"
`$modules, `$env:REMEMBER_HOME, `$rest = `$args
`$env:PSModulePath = `$modules, `$env:PSModulePath -join [IO.Path]::PathSeparator
function Step { "`$(Update-Memory n { `$_++ } -PassThru) `$(Update-Memory config, n { `$_++ } -PassThru)" }
`$rest = @(`$rest)
& {$Block} @rest
"@)
        Invoke-Child -Bare $whole -ArgumentList (@($modules, "$TestDrive/$(New-Guid)") + $ArgumentList)
    }
}

Describe 'The installed module' {
    It 'works beside another YamlDotNet and another Microsoft.Data.Sqlite, loaded <_> it' -ForEach 'before', 'after' {
        $others = Join-Path $PSScriptRoot ../../artifacts/other-versions -Resolve
        Invoke-Installed -ArgumentList $others, $_ {
            param($others, $order)
            if ($order -eq 'after') { $null = Step }
            Get-ChildItem -LiteralPath $others -Filter *.dll | Where-Object Name -NE e_sqlite3.dll |
                ForEach-Object { Add-Type -LiteralPath $_ }
            $connection = [Microsoft.Data.Sqlite.SqliteConnection]::new('Data Source=:memory:')
            $connection.Open()
            $reader = [YamlDotNet.Serialization.Deserializer]::new()
            $null = $reader.Deserialize[object]('a: 1')
            if ($order -eq 'before') { $null = Step }

            Step
            $command = $connection.CreateCommand()
            $command.CommandText = 'SELECT sqlite_version()'
            "$($connection.GetType().Assembly.GetName().Version.Major) $($command.ExecuteScalar())"
            "$($reader.GetType().Assembly.GetName().Version.Major) $($reader.Deserialize[object]('a: theirs')['a'])"
            $loaded = [AppDomain]::CurrentDomain.GetAssemblies().FullName | Select-Object -Unique
            ($loaded -like 'SQLitePCLRaw.core,*').Count, ($loaded -like 'YamlDotNet,*').Count
        } | Should -Be '2 2', '8 3.41.2', '13 theirs', 2, 2
    }

    It 'runs its demo' {
        $run = Receive-Child (Start-Child -File $modules/RememberModule/examples/demo.ps1)
        $run -like '*takes over*' | Should -HaveCount 1
    }

    It 'has a valid manifest, with release notes and a tag for each system' {
        $manifest = Test-ModuleManifest $ModulePath
        $manifest.ReleaseNotes | Should -BeLike '*CHANGELOG.md*'
        $manifest.Tags -match '^(Windows|Linux|MacOS)$' | Should -HaveCount 3
    }

    It 'is loaded by <_>' -ForEach 'Set-Memory', 'remember' {
        Invoke-Installed -ArgumentList $_ {
            [bool] (Get-Module RememberModule)
            & $args[0] a 1
            Get-Content Memory:/a
            (Get-Help Set-Memory).examples.example.Count -gt 0
        } | Should -Be False, 1, True
    }

    It 'keeps its facts, commands, aliases and drive through Remove-Module and Import-Module -Force' {
        Invoke-Installed {
            function Report {
                "$(Step) $(recall temp, kept) $(Get-Content Memory:/n) $((Get-Command -Module RememberModule).Count -eq $count)"
            }
            Set-Memory temp, kept yes
            $count = (Get-Command -Module RememberModule).Count
            Remove-Module RememberModule
            [bool] (Get-PSDrive Memory -ErrorAction Ignore)
            Import-Module RememberModule
            Report
            Import-Module RememberModule -Force
            Report
            Remove-Module RememberModule
            Report
        } | Should -Be False, '1 1 yes 1 True', '2 2 yes 2 True', '3 3 yes 3 True'
    }

    It 'keeps its drives when a module that imports it is removed, on <_> code' -ForEach 'precompiled', 'plain' {
        $copy = Join-Path $TestDrive $_
        Copy-Item -LiteralPath $modules/RememberModule $copy -Recurse
        if ($_ -eq 'plain') { Remove-Item -LiteralPath $copy/bin/precompiled -Recurse }
        Set-Content $copy/Tool.psm1 'Import-Module $PSScriptRoot/RememberModule.psd1; Export-ModuleMember'
        Invoke-Child -Bare -ArgumentList "$copy" {
            Import-Module "$($args[0])/RememberModule.psd1"
            remember a 1 -Store (New-MemoryStore Memory -Drive State)
            remember temp, b 2
            Import-Module "$($args[0])/Tool.psm1"
            Remove-Module Tool
            Get-Content State:/a, Memory:/temp/b
            recall temp, b

            Push-Location State:
            try { Remove-Module RememberModule } catch { $_.Exception.Message -like '*no modules were removed*' }
            Pop-Location
            Remove-Module RememberModule
            @(Get-PSDrive Memory, State -ErrorAction Ignore).Count
        } | Should -Be 1, 2, 2, True, 0
    }

    It 'is imported whole by its Path, in another runspace and in another process' {
        $path = (Get-Module RememberModule).Path
        $use = {
            Import-Module $args[0]
            remember temp, path 1
            "$((Get-Module Remember*).Name) $(Get-Content (Get-Item Memory:/temp/path).PSPath)"
            [bool] (Get-FormatData RememberModule.*)
        }
        Invoke-Child -Bare $use -ArgumentList $path | Should -Be 'RememberModule 1', True
        1 | ForEach-Object -Parallel { Import-Module $using:path; (Get-Command Get-Memory).ModuleName } |
            Should -Be RememberModule
    }

    It 'takes its precompiled code, or the plain code if that does not load' -Skip:([Environment]::Version.Major -ne 10) {
        $copy = Join-Path $TestDrive Copy
        Copy-Item -LiteralPath $modules/RememberModule $copy -Recurse
        $where = {
            Import-Module "$($args[0])/RememberModule.psd1"
            Set-Memory a 1 -Store (New-MemoryStore Sqlite "$($args[0])/a.db")
            [AppDomain]::CurrentDomain.GetAssemblies().Location -match 'Remember(Module|\.Core|\.Sqlite)\.dll' |
                ForEach-Object { $_ -match 'precompiled' }
        }
        Invoke-Child -Bare $where -ArgumentList "$copy" | Should -Be True, True, True
        Get-ChildItem -LiteralPath $copy/bin/precompiled -Recurse -File | Set-Content -Value damaged
        Invoke-Child -Bare $where -ArgumentList "$copy" | Should -Be False, False, False
    }

    It 'works under Set-StrictMode -Version Latest' {
        Invoke-Installed {
            Set-StrictMode -Version Latest
            Step
            Set-Memory job, 42 @{ done = $false; steps = 'a', 'b' } -ExpiresIn 600
            Invoke-MemoryTransaction { Update-Memory job, 42 { $_.done = $true } }
            Invoke-MemoryLock job { Invoke-MemoryOnce once { (Wait-Memory job, 42 -Until { $_.done }).steps[1] } }
            Use-MemoryStore (New-MemoryStore Memory) { (Get-MemoryHive).not.there.GET('default') }
            (Get-ChildItem Memory:/job).Name
            $shown = (Get-MemoryItem -Recurse), (Get-ChildItem Memory:/ -Recurse), (Get-MemoryStore), (Get-MemoryBrain -List),
            (Get-MemoryBrain), (Get-MemoryHive)
            $null = $shown.ForEach{ $_ | Format-Table -DisplayError | Out-String; $_ | Format-List | Out-String }, (Show-Memory)
            Remove-Memory job -When { $_.done }
            (Get-Memory job).Count
            $Error.Count
        } | Should -Be '1 1', b, default, 42, 0, 0
    }

    It 'is loaded by many runspaces at once in ForEach-Object -Parallel' {
        Invoke-Installed {
            1..8 | ForEach-Object -ThrottleLimit 8 -Parallel {
                foreach ($i in 1..5) {
                    Update-Memory n { $_++ }
                    Update-Memory config, n { $_++ }
                    Update-Memory temp, n { $_++ }
                }
            }
            Step
            Get-Memory temp, n
        } | Should -Be '41 41', 40
    }

    It 'shares its files with Start-Job, and hands maps back from it' {
        Invoke-Installed {
            Step
            $all = Start-Job { Update-Memory n { $_++ }; Update-Memory config, n { $_++ }; Get-Memory } |
                Receive-Job -Wait -AutoRemoveJob
            "$($all.n) $($all.config.n)"
            Step
        } | Should -Be '1 1', '2 2', '3 3'
    }
}
