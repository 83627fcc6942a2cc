BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'The store of a script or module' {
    BeforeAll {
        foreach ($name in 'One', 'Two') {
            Set-Content $TestDrive/$name.psm1 @"
Use-MemoryStore (New-MemoryStore Memory) -Scope Script
Set-Memory lastRun $name
function Get-$name { Get-Memory lastRun; gc Memory:/lastRun; `${Memory:/lastRun}; & { Get-Memory lastRun }.GetNewClosure() }
function Invoke-$name(`$Block) { & `$Block { Get-Memory lastRun }; Get-Memory lastRun }
function Use-$name(`$Store) { Use-MemoryStore `$Store { Get-Memory lastRun }; Get-Memory lastRun -Store `$Store }
"@
            Import-Module $TestDrive/$name.psm1
        }
    }
    AfterAll { Remove-Module One, Two }
    BeforeEach {
        $store = Use-TestStore
        Set-Memory lastRun caller
    }
    AfterEach { Close-TestStore }

    It 'is its own, also on the drive and in a closure' {
        (Get-One) + (Get-Two) + (Get-Memory lastRun) | Should -Be (@('One') * 4 + @('Two') * 4 + 'caller')
    }

    It 'goes with the blocks that are passed around' {
        Invoke-One { param($first) Get-Memory lastRun; Invoke-Two { param($second) & $first; & $second } } |
            Should -Be caller, One, Two, Two, One
    }

    It 'is not changed by a failure, or by a block around it' {
        { Invoke-One { Invoke-Two { throw 'failed' } } } | Should -Throw failed
        Use-MemoryStore (New-MemoryStore Memory) { (Get-One)[0] } | Should -Be One
        Get-Memory lastRun | Should -Be caller
    }

    It 'gives way to a block form or -Store inside it' {
        Use-One $store | Should -Be caller, caller
        (Get-One)[0] | Should -Be One
    }

    It 'ends with its script, and reaches neither its caller nor a script that it calls' {
        Set-Content $TestDrive/inner.ps1 'Get-Memory lastRun; & $args[0]'
        Set-Content $TestDrive/library.ps1 'function Read-Last { Get-Memory lastRun }'
        Set-Content $TestDrive/outer.ps1 {
            Use-MemoryStore (New-MemoryStore Memory) -Scope Script
            Set-Memory lastRun outer
            . $PSScriptRoot/library.ps1
            Read-Last
            & $PSScriptRoot/inner.ps1 { Get-Memory lastRun }
            & $args[0]
        }
        & $TestDrive/outer.ps1 { Get-Memory lastRun } | Should -Be outer, caller, outer, caller
        Get-Memory lastRun | Should -Be caller
    }

    It 'reaches the closures of a file that a <_> dot-sources' -ForEach 'psm1', 'ps1' {
        Set-Content $TestDrive/part-$_.ps1 'function Read-Part { & { Get-Memory lastRun }.GetNewClosure() }'
        Set-Content $TestDrive/Other.psm1 'function Read-Other { & { Get-Memory lastRun }.GetNewClosure() }'
        Set-Content $TestDrive/Whole.$_ "Use-MemoryStore (New-MemoryStore Memory) -Scope Script; . $TestDrive/part-$_.ps1",
        'Set-Memory lastRun whole; Import-Module $PSScriptRoot/Other.psm1',
        'Set-StrictMode -Version Latest; function Read-Both { Read-Part; Read-Other }'
        Mock Get-ChildItem { 'not a function' }
        if ($_ -eq 'ps1') {
            Add-Content $TestDrive/Whole.ps1 Read-Both
            & $TestDrive/Whole.ps1 | Should -Be whole, caller
        }
        else { & (Import-Module $TestDrive/Whole.psm1 -PassThru) { Read-Both } | Should -Be whole, caller }
        Remove-Module Whole, Other -ErrorAction Ignore
    }

    It 'reaches such a closure in a new process, where no other command has run' {
        Set-Content $TestDrive/first.ps1 'function Write-Part { & { Set-Memory lastRun part }.GetNewClosure() }'
        Set-Content $TestDrive/Fresh.psm1 'Use-MemoryStore (New-MemoryStore Memory) -Scope Script; . $PSScriptRoot/first.ps1',
        'function Read-Last { Write-Part; Get-Memory lastRun }'
        Invoke-Child { Import-Module $args[0]; Read-Last } -ArgumentList "$TestDrive/Fresh.psm1" | Should -Be part
    }

    It 'does not reach the closures of a file that its caller dot-sources' {
        Set-Content $TestDrive/callers.ps1 'function New-Reader { { Get-Memory lastRun }.GetNewClosure() }'
        Set-Content $TestDrive/called.ps1 'Use-MemoryStore (New-MemoryStore Memory) -Scope Script; & $args[0]'
        . $TestDrive/callers.ps1
        & $TestDrive/called.ps1 (New-Reader) | Should -Be caller
    }

    It 'is not guessed for the closures of a file that two modules dot-source' {
        Set-Content $TestDrive/both.ps1 'function Read-Part { & { Get-Memory lastRun }.GetNewClosure() }'
        $modules = foreach ($name in 'First', 'Second') {
            Set-Content $TestDrive/$name.psm1 'Use-MemoryStore (New-MemoryStore Memory) -Scope Script; . $PSScriptRoot/both.ps1'
            Import-Module $TestDrive/$name.psm1 -PassThru
        }
        { & $modules[1] { Read-Part } } | Should -Throw '*cannot tell whose store*-Store.'
        Remove-Module $modules
    }

    It 'is its own in a closure after the script has called itself' {
        Set-Content $TestDrive/again.ps1 {
            param($Name)
            Use-MemoryStore (New-MemoryStore Memory) -Scope Script
            Set-Memory lastRun $Name
            if ($Name -eq 'outer') { & $PSCommandPath inner }
            & { Get-Memory lastRun }.GetNewClosure()
        }
        & $TestDrive/again.ps1 outer | Should -Be inner, outer
    }
}

Describe 'A named store' {
    BeforeEach {
        $outer, $env:REMEMBER_HOME = $env:REMEMBER_HOME, "$TestDrive/$(New-Guid)"
        $file = "$env:REMEMBER_HOME/stores/acme/config.yaml"
        $defaults = @{ web = [ordered] @{ port = 80; name = 'shop'; tls = $true }; hosts = 'a', 'b' }
        Use-MemoryStore (New-MemoryStore -Name Acme -Default $defaults)
    }
    AfterEach {
        Close-TestStore
        $env:REMEMBER_HOME = $outer
        Remove-Item Env:ACME__*
    }

    It 'takes each setting from the first layer that has it, and shows which' {
        $null = New-Item $env:REMEMBER_HOME/machine/acme.yaml -Value 'web: { port: 81, name: machine }' -Force
        Set-Memory config, web, name mine
        $env:ACME__WEB__TLS = 'false'
        ConvertTo-Text (Get-Memory config, web) | Should -BeExactly '{"port":81,"name":"mine","tls":false}'
        (Show-Memory config, web | Select-Object -Skip 1) -replace '^\W+' | Should -Be @(
            'port = 81  [Yaml acme.yaml]', 'name = mine  [Yaml config.yaml]', 'tls = False  [Environment ACME__*]')
    }

    It 'writes only what <_> changes, so that later defaults show' -ForEach @(
        'Update-Memory config { $_.web.port++ }'
        'Update-Memory @() { $_.config.web.port++ } -Force'
        'Update-Memory config, web { Set-Memory other 1; $_.port++ }'
        'Set-Memory config, web, port 81'
    ) {
        Invoke-Expression $_
        Get-Content $file | Should -Be 'web:', '  port: 81'
        $later = New-MemoryStore -Name ACME -Default @{ web = @{ name = 'new' } }
        ConvertTo-Text (Get-Memory config -Store $later) | Should -Be '{"web":{"name":"new","port":81}}'
    }

    It 'changes a default list as a whole, and uncovers it again' {
        Add-Memory config, hosts c
        Remove-Memory config, hosts, 0
        Get-Memory config, hosts | Should -Be b, c
        Remove-Memory config, hosts
        Get-Memory config, hosts | Should -Be a, b
    }

    It 'warns of a write that a variable hides' {
        $env:ACME__WEB__PORT = '8080'
        Set-Memory config, web, port 81 3>&1 | Should -BeLike '*ACME__*has another value*'
        Get-Memory config, web, port | Should -BeExactly 8080
    }

    It 'refuses to remove what only another layer has' {
        { Remove-Memory config, hosts -ErrorAction Stop } | Should -Throw '*hosts*Default*' -ErrorId 'ReadOnlyBrain,*'
        Get-ErrorId { Update-Memory config, web { $_.Remove('tls'); $_.port++ } } | Should -Be ReadOnlyBrain
        Get-Memory config, web, port | Should -Be 80
    }

    It 'refuses a file without keys, which would hide the defaults' {
        $null = New-Item $env:REMEMBER_HOME/machine/acme.yaml -Value 'port=81' -Force
        { Get-Memory config, web, port -ErrorAction Stop } | Should -Throw '*acme.yaml has no keys*'
    }

    It 'refuses a rename that would copy the keys of other layers' {
        Set-Memory config, web, port 81
        Set-Memory config, mine 1
        Rename-Item Memory:/config/mine own 3>&1 | Should -BeNullOrEmpty
        Get-ErrorId { Rename-Item Memory:/config/web site } | Should -Be ReadOnlyBrain
        Get-Content $file | Should -Be 'web:', '  port: 81', 'own: 1'
    }

    It 'backs up only the settings of the user, and exports all of them on request' {
        $env:ACME__WEB__PORT = '8080'
        Set-Memory config, web, name mine
        Export-Memory $TestDrive/backup.db
        Export-Memory $TestDrive/settings.json -Que config
        Import-Memory $TestDrive/backup.db -Force
        Get-Content $file | Should -Be 'web:', '  name: mine'
        (Get-Content $TestDrive/settings.json -Raw | ConvertFrom-Json).web.port | Should -Be 8080
    }

    It 'follows REMEMBER_HOME after it is opened' {
        Set-Memory lastRun 1
        $first, $env:REMEMBER_HOME = $env:REMEMBER_HOME, "$TestDrive/$(New-Guid)"
        Test-Memory lastRun | Should -BeFalse
        "$first/stores/acme/memory.db" | Should -Exist
    }

    It 'cannot be named <_>' -ForEach '..', '../x', 'a/b', 'a\b', 'C:x', 'nul', 'x.', "x`n" {
        $name = $_
        Get-ErrorId { New-MemoryStore -Name $name } | Should -Be InvalidOption
    }

    It 'takes its defaults from a <Extension> file' -ForEach @(
        @{ Extension = '.psd1'; Text = '@{ port = 80 }' }
        @{ Extension = '.yaml'; Text = 'port: 80' }
        @{ Extension = '.json'; Text = '{ "port": 80 }' }
    ) {
        Set-Content $TestDrive/defaults$Extension $Text
        Get-Memory config, port -Store (New-MemoryStore -Name Other -Default $TestDrive/defaults$Extension) | Should -Be 80
        Get-ErrorId { New-MemoryStore -Name Other -Default $TestDrive/missing$Extension } | Should -Be InvalidFile
    }
}

Describe 'The Layered brain' {
    It 'writes to the first layer that is not read-only, in the same transaction' {
        $spec = New-StoreSpec Sqlite
        $own = New-MemoryStore @spec
        $store = New-MemoryStore Layered -Option @{ Layers = (New-MemoryStore Memory -Option @{ ReadOnly = $true }), $own }
        Set-Memory kept 1 -Store $store
        { Invoke-MemoryTransaction -Store $store { Set-Memory undone 2; throw 'undo' } } | Should -Throw undo
        ConvertTo-Text (Get-Memory -Store $own) | Should -Be '{"kept":1}'
        Close-MemoryStore $own
    }

    It 'needs stores for its layers' {
        Get-ErrorId { New-MemoryStore Layered } | Should -Be InvalidOption
        Get-ErrorId { New-MemoryStore Layered -Option @{ Layers = 'Memory' } } | Should -Be InvalidOption
    }
}

Describe 'A Layered store' {
    BeforeEach {
        $upperSpec, $lowerSpec = (New-StoreSpec Sqlite), (New-StoreSpec Yaml)
        $upper, $lower = (New-MemoryStore @upperSpec), (New-MemoryStore @lowerSpec)
        $layered = New-MemoryStore Layered -Option @{ Layers = $upper, $lower }
        Set-Memory low 1 -Store $lower
        Set-Memory high 2 -Store $layered
    }
    AfterEach { $layered, $upper, $lower | Close-MemoryStore }

    It 'refuses a file without keys' {
        Set-Content $lowerSpec.Path 'low=1'
        { Get-Memory low -Store $layered -ErrorAction Stop } | Should -Throw '*has no keys*'
    }

    It 'is not exported over the file of a lower layer' {
        Get-ErrorId { Export-Memory $lowerSpec.Path high -Store $layered } | Should -Be InvalidFile
        Get-Memory low -Store $lower | Should -Be 1
    }

    It 'does not run for ever an item that waits in a lower layer' {
        Set-Memory q, doing, waiting @{ Item = 1; Tries = 1; Error = 'no'; RetryAt = [datetime] '2020-01-01' } -Store $lower
        Get-ErrorId { Invoke-MemoryQueue q -Store $layered { $_ } 3> $null | Select-Object -First 9 } |
            Should -Be ReadOnlyBrain
    }

    It 'clears the history of the layer that takes its writes' {
        @(Get-MemoryHistory high -Store $upper).Count | Should -Be 1
        Optimize-MemoryStore $layered -ClearHistory
        Get-MemoryHistory high -Store $upper | Should -BeNullOrEmpty
    }
}
