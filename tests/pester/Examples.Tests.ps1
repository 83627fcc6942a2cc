BeforeAll {
    . $PSScriptRoot/Support.ps1
    $examples = "$(Resolve-Path $PSScriptRoot/../../examples)"
}

Describe 'The examples' {
    BeforeEach {
        $spec = New-StoreSpec Sqlite
        $store = Use-TestStore $spec
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        1..20 | ForEach-Object { Set-Content "$folder/$_.md" ('x' * 200 * $_) -NoNewline }
    }
    AfterEach { Close-TestStore }

    It 'demo.ps1 shows in one process how the jobs of another went' {
        $output = Invoke-Child { & "$($args[0])/demo.ps1" -Folder $args[1] } -ArgumentList $examples, $folder
        $output -eq 20 | Should -HaveCount 2
        $output -match '^backup +Failed .* The share is offline\.' | Should -HaveCount 1
        $output[-1] | Should -Be '  small: 4096  # bytes'
    }

    It 'Provision.ps1 resumes after it is killed' {
        $first = Start-Child -Spec $spec -ArgumentList $examples, $folder {
            & "$($args[0])/Provision.ps1" shop $args[1] -SecondsToCopy 100
        }
        try {
            1..3 | ForEach-Object { Read-Child $first } |
                Should -Be 'Making the folder', 'Taking a port', 'Copying the content'
        }
        finally { $first.Kill(); $first.WaitForExit() }

        $output = Invoke-Child -Spec $spec -ArgumentList $examples, $folder {
            & "$($args[0])/Provision.ps1" shop $args[1] -SecondsToCopy 0
        }
        $output[0, 1] | Should -Be 'Copying the content', 'shop is ready on port 8001'
        $output -match ' Ran ' -replace '.* Ran +(\w+).*', '$1' | Should -Be folder, port, content
        Get-Content $folder/shop/site.conf | Should -Be 'listen 8001'
    }

    It 'CachedLookup.ps1 looks only once' {
        Invoke-Child -ArgumentList $examples, $folder {
            $env:REMEMBER_HOME = "$($args[1]).home"
            (& "$($args[0])/CachedLookup.ps1" $args[1]).Bytes
            Remove-Item "$($args[1])/*"
            (& "$($args[0])/CachedLookup.ps1" $args[1]).Files
        } | Should -Be 42000, 20
    }

    It 'Workers.ps1 hashes every file, also two whose names differ only in case' {
        Set-Content $folder/1.MD other
        $hashes = Invoke-Child -ArgumentList $examples, $folder {
            $env:REMEMBER_HOME = "$($args[1]).home"
            (& "$($args[0])/Workers.ps1" $args[1]).Value
        }
        $hashes | Sort-Object | Should -Be ((Get-ChildItem $folder | Get-FileHash).Hash | Sort-Object)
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
