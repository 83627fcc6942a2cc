BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'In Swedish, which has its own minus sign, and in a zone with daylight saving' -Skip:$IsWindows {
    It 'the tests of values, ques and Postgres pass' {
        $files = 'Values', 'Ques', 'Postgres' | ForEach-Object { "$PSScriptRoot/$_.Tests.ps1" }
        $pester = Join-Path (Get-Module Pester).ModuleBase Pester.psd1
        $said = Invoke-Child -Launcher env, LC_ALL=sv_SE.UTF-8, TZ=America/Chicago -ArgumentList (@($pester) + $files) {
            $pester, $files = $args
            $ErrorActionPreference = 'Continue'
            Import-Module $pester
            $result = Invoke-Pester $files -PassThru -Output None
            $result.Failed | ForEach-Object { "result: $($_.ExpandedPath) $($_.ErrorRecord)" }
            "result: $((-1).ToString()) $($result.PassedCount -gt 50)"
        }
        $said -like 'result: *' | Should -Be "result: `u{2212}1 True"
    }
}

Describe 'A local time on <_>' -ForEach $SharedBrains -Skip:$IsWindows {
    It 'is the same instant in another zone, and in the hour when the clocks go back' {
        $spec = New-StoreSpec $_ ($_ -eq 'Postgres' ? @{ History = '1d' } : @{})
        $instants = '2026-10-25T00:30:00', '2026-10-25T01:30:00', '2026-12-24T16:00:00'
        Invoke-Child -Spec $spec -Launcher env, TZ=Europe/Berlin -ArgumentList $instants {
            $times = $args.ForEach{ [datetime] "${_}Z" }
            Set-Memory plain $times
            Set-Memory secret $times -Protect
            Set-Memory large (1..500).ForEach{ $times[0] }
            Export-Memory "$($env:REMEMBER_HOME)/times.db"
        }
        foreach ($zone in 'Europe/Berlin', 'America/Chicago') {
            Invoke-Child -Spec $spec -Launcher env, TZ=$zone {
                $backup = New-MemoryStore Sqlite "$($env:REMEMBER_HOME)/times.db"
                @(Get-Memory plain; Get-Memory secret; Get-Memory plain -Store $backup).ForEach{
                    "$($_.ToUniversalTime().ToString('s')) $($_.Kind)"
                }
                (Find-Memory * -Where @{ 2 = [datetime] '2026-12-24T16:00:00Z' }).Key
                (Find-Memory * -Where @{ 0 = [datetime] '2026-10-25T01:30:00Z' }).Key
                if ($spec.Brain -ne 'Yaml') {
                    (Get-MemoryHistory plain).After[1].ToUniversalTime().ToString('s')
                    Invoke-MemoryTransaction { Undo-Memory large; Set-Memory large (1..500).ForEach{ Get-Date } }
                }
            } | Should -Be @($instants.ForEach{ "$_ Local" } * 3; 'plain', 'secret'; if ($spec.Brain -ne 'Yaml') { $instants[1] })
        }
    }
}
