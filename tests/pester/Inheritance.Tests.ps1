BeforeAll {
    . $PSScriptRoot/Support.ps1

    # The code gets a block in $name, which gives the name of the store that it finds.
    function Invoke-Named([string] $Code) {
        Invoke-Scheduled ('$global:name = { Import-Module $env:MODULE; "[$((Get-MemoryStore).StoreName)]" }' + "`n$Code")
    }
}

Describe "A script's store follows it" {
    BeforeEach {
        $folder = New-Item $TestDrive/$(New-Guid) -ItemType Directory
        $outer, $env:REMEMBER_HOME = $env:REMEMBER_HOME, "$folder"
        Set-Content $folder/Tool.psm1 {
            Use-MemoryStore (New-MemoryStore -Name tool) -Scope Script
            function Get-Thing { 1, 2 | ForEach-Object { Start-Sleep -Milliseconds 50; $_ } }
            function Get-Own { 1 | ForEach-Object -Parallel $global:name }
        }
        Set-Content $folder/own.ps1 {
            Use-MemoryStore (New-MemoryStore -Name own) -Scope Script
            Get-Thing | ForEach-Object -Parallel $global:name
            Start-ThreadJob $global:name
        }
    }
    AfterEach { $env:REMEMBER_HOME = $outer }

    It 'into -Parallel, and the default store is not touched' {
        $spec = New-StoreSpec Sqlite
        $code = '1, 2 | ForEach-Object -Parallel { Import-Module $env:MODULE; Update-Memory n { $_++ } }; Get-Memory n'
        (Invoke-Scheduled $code $spec).Output | Should -Be 2, 'went on'
        Test-Path $folder/memory.db | Should -BeFalse
    }

    It 'into thread jobs that wait in line, each with the store of its own start' {
        $run = Invoke-Named {
            $jobs = foreach ($store in 'a', 'b', 'c') {
                Use-MemoryStore (New-MemoryStore -Name $store) { Start-ThreadJob -ThrottleLimit 1 $global:name }
            }
            $jobs += Start-ThreadJob $global:name
            $jobs | ForEach-Object { Receive-Job $_ -Wait }
            $job = Use-MemoryStore (New-MemoryStore -Name d) {
                1, 2 | ForEach-Object -AsJob -ThrottleLimit 1 -Parallel $global:name
            }
            Receive-Job $job -Wait
        }
        $run.Output | Should -Be '[a]', '[b]', '[c]', '[]', '[d]', '[d]', 'went on'
    }

    It 'also where scripts and modules have their own' {
        $run = Invoke-Named {
            Import-Module $env:REMEMBER_HOME/Tool.psm1
            Get-Own
            $first, $second, $job = & $env:REMEMBER_HOME/own.ps1
            $first, $second, (Receive-Job $job -Wait)
            1 | ForEach-Object -Parallel $global:name
        }
        $run.Output | Should -Be '[tool]', '[own]', '[own]', '[own]', '[]', 'went on'
    }

    It 'but a store that a -Parallel block chooses stays there' {
        $run = Invoke-Named {
            1 | ForEach-Object -Parallel { Import-Module $env:MODULE; Use-MemoryStore (New-MemoryStore -Name inner) }
            "[$((Get-MemoryStore).StoreName)]"
        }
        $run.Output | Should -Be '[]', 'went on'
    }

    It 'or else the error names -Store: <_>' -ForEach @(
        'Use-MemoryStore (New-MemoryStore Memory) -Scope Script'
        'Import-Module $env:REMEMBER_HOME/Tool.psm1; $global:name = { }; Get-Own'
        'Use-MemoryStore (New-MemoryStore Memory) -Scope Script; $null = Start-ThreadJob { } | Wait-Job'
        'Use-MemoryStore (New-MemoryStore Memory); $null = [Threading.ExecutionContext]::SuppressFlow()'
    ) {
        $run = Invoke-Scheduled "$_; [powershell]::Create().AddScript(`"Import-Module `$env:MODULE; Set-Memory a 1`").Invoke()"
        $run.Errors | Should -BeLike '*cannot tell*-Store*'
        Test-Path $folder/memory.db | Should -BeFalse
    }
}
