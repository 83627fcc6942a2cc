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

Describe 'Export-Memory -Exclude on <_>' -ForEach 'Sqlite', 'Yaml' {
    BeforeEach {
        $mounts = (@{ Que = @() } + (New-StoreSpec $_)), @{ Que = 'temp'; Brain = 'Memory' }, @{ Que = 'cache'; Brain = 'Memory' }
        $null = Use-TestStore @{ Brain = 'Hybrid'; Mount = $mounts }
        Set-Memory @() ([ordered] @{ a = [ordered] @{ b = 1; c = 2 }; b = 'x', 'y', 'z' }) -Force

        # What is exported, followed by the warnings.
        function Get-Export {
            Export-Memory $TestDrive/out.json @args -WarningVariable warnings -WarningAction SilentlyContinue -ErrorAction Stop
            (Get-Content $TestDrive/out.json -Raw) -replace '\s'
            $warnings | ForEach-Object Message
        }
    }
    AfterEach { Close-TestStore }

    It 'leaves out children of the exported que, and nothing deeper' {
        Get-Export -Exclude B, temp | Should -Be '{"a":{"b":1,"c":2}}'
        Get-Export -Que a -Exclude b | Should -Be '{"c":2}'
        Get-Export -Que b -Exclude 1 | Should -Be '["x","z"]'
    }

    It 'warns of a key that leaves nothing out' {
        (Get-Export -Exclude c)[1] | Should -BeLike 'Nothing is at c,*'
    }

    It 'warns once of Memory mounts, unless they are left out or asked for' {
        Set-Memory temp, token 1
        Set-Memory cache, page 2
        $json, $warning = Get-Export -Exclude a, b
        $json | Should -Be '{"temp":{"token":1},"cache":{"page":2}}'
        $warning | Should -BeOfType string
        "$warning" | Should -BeLike 'The export writes temp and cache to disk*-Exclude temp,cache.'
        Get-Export -Que temp | Should -Be '{"token":1}'

        Set-Memory temp, token ([securestring]::new())
        Get-Export -Exclude a, b, temp, cache | Should -Be '{}'
    }
}

Describe 'At the prompt' {
    BeforeAll {
        $store = Use-TestStore
        Set-Memory job @{ 42 = @{ state = 'done' }; 'a.b' = 1; a = @{ b = 2 } }
        $shell = [powershell]::Create()
        $null = $shell.AddCommand('Import-Module').AddArgument("$ModulePath").AddStatement().
        AddCommand('Use-MemoryStore').AddArgument($store).Invoke()

        function Get-Hint([string] $Line) {
            $shell.Commands.Clear()
            $shell.Streams.ClearStreams()
            $null = $shell.AddScript($Line).Invoke()
            "$($shell.Streams.Warning)$($shell.Streams.Error)"
        }
    }
    AfterAll { $shell.Dispose(); Close-TestStore }

    It '<Line> gets the hint <Hint>' -ForEach @(
        @{ Line = 'Get-Memory job/42'; Hint = 'something is at job,42.' }
        @{ Line = 'Test-Memory job.42'; Hint = 'something is at job,42.' }
        @{ Line = 'Get-MemoryItem "job,42"'; Hint = 'something is at job,42.' }
        @{ Line = 'Show-Memory job\42,state'; Hint = 'something is at job,42,state.' }
        @{ Line = 'Get-Memory job,*'; Hint = "Use Find-Memory job,'*'." }
        @{ Line = 'Remove-Memory job/4*'; Hint = "Use Find-Memory job,'4*'." }
        @{ Line = 'Find-Memory job/*'; Hint = "job,'*' has a match" }
        @{ Line = 'Find-Memory job -Where @{ state = "done" }'; Hint = "use job,'*'." }
    ) {
        Get-Hint $Line | Should -Match ([regex]::Escape($Hint))
    }

    It '<_> gets none' -ForEach 'Get-Memory job/43', 'Get-Memory job,a.b', 'Get-Memory job,x*', 'Get-Memory "job["',
    'function Get-Job { Get-Memory job/42 }; Get-Job' {
        Get-Hint $_ | Should -Be ''
    }

    It 'a script gets none' {
        Set-Content $TestDrive/script.ps1 'Get-Memory job/42'
        Get-Hint ". '$TestDrive/script.ps1'" | Should -Be ''
    }

    It 'Tab completes <Line> to <Offered>' -ForEach @(
        @{ Line = 'Find-Memory j'; Offered = 'job' }
        @{ Line = 'Find-Memory job,4'; Offered = '42' }
        @{ Line = 'Find-Memory job,*,s'; Offered = 'state' }
        @{ Line = 'Find-Memory j?b,4*,'; Offered = 'state' }
        @{ Line = 'Export-Memory x.json -Exclude '; Offered = 'job' }
        @{ Line = 'Export-Memory x.json -Que job -Exclude a,4'; Offered = '42' }
    ) {
        (TabExpansion2 $Line).CompletionMatches.CompletionText | Should -Be $Offered
    }

    It 'Tab offers a pattern that finds just its key' {
        'a*', 'ab', 'x[1]', 'tick`' | ForEach-Object { Set-Memory odd, $_ $_ }
        (TabExpansion2 'Find-Memory odd,').CompletionMatches |
            ForEach-Object { (Invoke-Expression "Find-Memory odd,$($_.CompletionText)").Value } |
            Should -Be 'a*', 'ab', 'x[1]', 'tick`'
    }
}

Describe 'Inventory.ps1' {
    BeforeAll { $null = Use-TestStore Sqlite }
    AfterAll { Close-TestStore }

    It 'loads, updates, reports and prunes' {
        function Import-Scan([string[]] $Lines) {
            Set-Content $TestDrive/scan.csv $Lines
            $script:drift = & $PSScriptRoot/../../examples/Inventory.ps1 $TestDrive/scan.csv $TestDrive/report.csv
            (Import-Csv $TestDrive/report.csv).ForEach{ "$($_.Name) $($_.owner)" }
        }
        $today, $weeksAgo, $yearAgo = 0, -20, -365 | ForEach-Object { [datetime]::Today.AddDays($_).ToString('s') }

        Import-Scan 'Name,os,owner,lastSeen', "web1,linux,ann,$weeksAgo", "web2,Linux,bo,$weeksAgo", "db1,windows,cy,$weeksAgo" |
            Should -Be 'web1 ann', 'web2 bo'
        Import-Scan 'Name,lastSeen', "web1,$today", "db1,$yearAgo" | Should -Be 'web2 bo'
        (Get-MemoryItem host).owner | Should -Be ann, bo
        "$drift" | Should -Be 'Removed host,db1'
    }
}
