BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1
    function Get-Json($Que = @()) { ConvertTo-Text (Get-Memory $Que -NoEnumerate) }
    $start = '{"m":{"n":1,"in":{"x":2}},"list":["a","b"]}'
    function Reset-Store { Set-Memory @() (ConvertFrom-Json $start -AsHashtable) -Force }
}

Describe 'Changes on the drive, with <_>' -ForEach $AllBrains {
    BeforeAll {
        $store = Use-TestStore $_
        Push-Location Memory:\

        # A runspace with no host to print "What if" on.
        $quiet = [powershell]::Create()
        $setUp = { $ErrorActionPreference = 'Stop'; Import-Module $args[0]; Use-MemoryStore $args[1]; Set-Location Memory:\ }
        $quiet.AddScript("$setUp").AddArgument("$ModulePath").AddArgument($store).Invoke()
    }
    BeforeEach { Reset-Store }
    AfterAll { $quiet.Dispose(); Pop-Location; Close-TestStore }

    It 'lists with -Recurse what the rest of the pipeline has left' {
        Set-Memory t ([ordered] @{ a = [ordered] @{ tmp = @{ x = 1 }; l = 1, 2 }; b = @{ old = 1 } })
        $paths = Get-ChildItem t -Recurse | ForEach-Object {
            if ($_.Name -eq 'tmp') { Remove-Memory t, a, tmp; Set-Memory t, b @{ new = 1 } }
            $_.Que -join '/'
        }
        $paths | Should -Be t/a, t/b, t/a/tmp, t/a/l, t/a/l/0, t/a/l/1, t/b/new
    }

    It 'lists with -Recurse the maps before, in and after a large one' {
        Set-Memory t ([ordered] @{ a = @{ x = 1 }; b = @{ l = 1..5000 }; c = @{ y = 2 } })
        $values = (Get-ChildItem t -Recurse | Where-Object PSIsContainer -EQ $false).Value
        "$values" | Should -Be "1 $(1..5000) 2"
    }

    It '<Command> leaves <Json> at <Que>, and with -WhatIf nothing' -ForEach @(
        @{ Command = 'Set-Item m\n @(5)'; Que = 'm', 'n'; Json = '[5]' }
        @{ Command = 'Set-Item list\1 c'; Que = 'list'; Json = '["a","c"]' }
        @{ Command = 'Set-Item m\n\deep 1 -Force'; Que = 'm', 'n'; Json = '{"deep":1}' }
        @{ Command = 'New-Item a\b -Value 1'; Que = 'a'; Json = '{"b":1}' }
        @{ Command = 'New-Item -Name a -ItemType Directory'; Que = 'a'; Json = '{}' }
        @{ Command = 'New-Item a -ItemType List'; Que = 'a'; Json = '[]' }
        @{ Command = 'New-Item m\in -ItemType Directory -Force'; Que = 'm', 'in'; Json = '{"x":2}' }
        @{ Command = 'Clear-Item m\*'; Que = 'm'; Json = '{"n":null,"in":{}}' }
        @{ Command = 'Clear-Item m\* -Exclude n, x'; Que = 'm'; Json = '{"n":1,"in":{}}' }
        @{ Command = 'Set-Content m\* 9 -Filter n'; Que = 'm'; Json = '{"n":9,"in":{"x":2}}' }
        @{ Command = 'Remove-Item m\in -Recurse'; Que = 'm'; Json = '{"n":1}' }
        @{ Command = 'Remove-Item m\* -Recurse -Exclude x'; Que = 'm'; Json = '{"in":{"x":2}}' }
        @{ Command = 'Remove-Item m -Recurse -Include x'; Que = 'm'; Json = '{"n":1,"in":{}}' }
        @{ Command = 'Remove-Item m\* -Filter n'; Que = 'm'; Json = '{"in":{"x":2}}' }
        @{ Command = 'Remove-Item m -Recurse -Filter x'; Que = 'm'; Json = '{"n":1,"in":{}}' }
        @{ Command = 'Remove-Item m, list -Recurse -Filter i*'; Que = @(); Json = '{"m":{"n":1},"list":["a","b"]}' }
        @{ Command = 'Copy-Item m copy -Recurse -Exclude x'; Que = 'copy'; Json = '{"n":1,"in":{}}' }
        @{ Command = 'Copy-Item m copy -Recurse -Filter x'; Que = 'copy'; Json = '{"in":{"x":2}}' }
        @{ Command = 'Remove-Item m -Recurse -Filter [mn]'; Que = 'm'; Json = '{"in":{"x":2}}' }
        @{ Command = 'Copy-Item m copy -Filter i*'; Que = 'copy'; Json = '{"in":{"x":2}}' }
        @{ Command = 'Copy-Item m\* list -Recurse -Filter i*'; Que = 'list'; Json = '["a","b",{"x":2}]' }
        @{ Command = 'Rename-Item m\in out'; Que = 'm'; Json = '{"n":1,"out":{"x":2}}' }
        @{ Command = 'Rename-Item m\in\x X'; Que = 'm', 'in'; Json = '{"X":2}' }
        @{ Command = 'Copy-Item m copy'; Que = 'copy'; Json = '{"n":1,"in":{"x":2}}' }
        @{ Command = 'Copy-Item m\n m\in\x'; Que = 'm', 'in'; Json = '{"x":1}' }
        @{ Command = 'Copy-Item m\n new\'; Que = 'new'; Json = '{"n":1}' }
        @{ Command = 'Copy-Item list\* m\in'; Que = 'm', 'in'; Json = '{"x":2,"0":"a","1":"b"}' }
        @{ Command = 'Move-Item m\n m\in'; Que = 'm'; Json = '{"in":{"x":2,"n":1}}' }
        @{ Command = 'Move-Item m\in\x m\n -Force'; Que = 'm'; Json = '{"n":2,"in":{}}' }
        @{ Command = 'Move-Item m\* list'; Que = @(); Json = '{"m":{},"list":["a","b",1,{"x":2}]}' }
        @{ Command = 'Set-Content new\a 1, 2'; Que = 'new'; Json = '{"a":[1,2]}' }
        @{ Command = 'Set-Content m $null'; Que = 'm'; Json = 'null' }
        @{ Command = 'Set-Content m @()'; Que = 'm'; Json = '[]' }
        @{ Command = '1..3 | Set-Content m'; Que = 'm'; Json = '[1,2,3]' }
        @{ Command = 'Get-Content m\in | Set-Content copy'; Que = 'copy'; Json = '{"x":2}' }
        @{ Command = 'Get-Item m\n, m\in\x | Set-Content -Value 0'; Que = 'm'; Json = '{"n":0,"in":{"x":0}}' }
        @{ Command = 'Add-Content list c, d'; Que = 'list'; Json = '["a","b","c","d"]' }
        @{ Command = 'Add-Content new c'; Que = 'new'; Json = '["c"]' }
        @{ Command = 'Get-Item list | Clear-Content'; Que = 'list'; Json = '[]' }
        @{ Command = 'Set-ItemProperty m\in a/b @(1)'; Que = 'm', 'in'; Json = '{"x":2,"a/b":[1]}' }
        @{ Command = 'Set-ItemProperty m\in -InputObject @{ x = 3 }'; Que = 'm', 'in'; Json = '{"x":3}' }
        @{ Command = 'New-ItemProperty m\in y -Value 3'; Que = 'm', 'in'; Json = '{"x":2,"y":3}' }
        @{ Command = 'Clear-ItemProperty m\in x'; Que = 'm', 'in'; Json = '{"x":null}' }
        @{ Command = 'Remove-ItemProperty m i*'; Que = 'm'; Json = '{"n":1}' }
        @{ Command = 'Rename-ItemProperty m\in x y'; Que = 'm', 'in'; Json = '{"y":2}' }
        @{ Command = 'Copy-ItemProperty m m\in n'; Que = 'm'; Json = '{"n":1,"in":{"x":2,"n":1}}' }
        @{ Command = 'Move-ItemProperty m m\in n'; Que = 'm'; Json = '{"in":{"x":2,"n":1}}' }
    ) {
        $ErrorActionPreference = 'Stop'
        $quiet.Commands.Clear()
        $null = $quiet.AddScript("$Command -WhatIf").Invoke()
        Get-Json | Should -BeExactly $start
        $null = Invoke-Expression $Command
        Get-Json $Que | Should -BeExactly $Json
    }

    It '<Command> is <Id>, and changes nothing' -ForEach @(
        @{ Command = 'Set-Content m\n\deep 1'; Id = 'NotAMap' }
        @{ Command = '$loop = @{}; $loop.self = $loop; 1, $loop, 3 | Set-Content m'; Id = 'CyclicFact' }
        @{ Command = '$loop = @{}; $loop.self = $loop; $Memory:m = $loop'; Id = 'CyclicFact' }
        @{ Command = '1, 2 | ForEach-Object { $_; throw "upstream" } | Set-Content m'; Id = 'upstream' }
        @{ Command = 'Clear-Item m -Filter n'; Id = 'InvalidOption' }
        @{ Command = 'Clear-Content m -Exclude n'; Id = 'InvalidOption' }
        @{ Command = 'Set-Item m 9 -Exclude x'; Id = 'InvalidOption' }
        @{ Command = 'Set-Content m 9 -Filter n'; Id = 'InvalidOption' }
        @{ Command = 'Move-Item m new -Filter n'; Id = 'InvalidOption' }
        @{ Command = 'Remove-ItemProperty m * -Exclude n'; Id = 'InvalidOption' }
        @{ Command = 'Add-Content m\n 1'; Id = 'NotAList' }
        @{ Command = 'Set-Content Memory:\ 1'; Id = 'RootProtected' }
        @{ Command = 'Clear-Item Memory:\'; Id = 'RootProtected' }
        @{ Command = 'Get-Item Memory:\ | Remove-Item -Recurse'; Id = 'RootProtected' }
        @{ Command = 'New-Item m\n -Value 2'; Id = 'ItemExists' }
        @{ Command = 'New-Item a -ItemType Junk'; Id = 'InvalidItemType' }
        @{ Command = 'New-Item a -ItemType Map -Value 1'; Id = 'NotAMap' }
        @{ Command = 'Remove-Item list\*'; Id = 'ListElement' }
        @{ Command = 'Move-Item list\0 m'; Id = 'ListElement' }
        @{ Command = 'Rename-Item list\0 1 -Force'; Id = 'ListElement' }
        @{ Command = 'Move-Item m M\in -Force'; Id = 'InvalidDestination' }
        @{ Command = 'Move-Item m\n m -Force'; Id = 'InvalidDestination' }
        @{ Command = 'Copy-Item m m\in -Recurse'; Id = 'InvalidDestination' }
        @{ Command = 'Rename-Item m a\b'; Id = 'InvalidDestination' }
        @{ Command = 'Rename-Item m list'; Id = 'ItemExists' }
        @{ Command = 'Move-Item m\in\x m\n'; Id = 'ItemExists' }
        @{ Command = 'Move-Item list m\n\deep'; Id = 'NotAMap' }
        @{ Command = 'Set-ItemProperty list 0 c'; Id = 'NotAMap' }
        @{ Command = 'Remove-ItemProperty m missing'; Id = 'ItemNotFound' }
        @{
            Command = 'Invoke-MemoryTransaction { Remove-Item m -Recurse; Remove-Item list\0 -ErrorAction Ignore }'
            Id      = 'TransactionFailed'
        }
    ) {
        Get-ErrorId { Invoke-Expression $Command } | Should -Be $Id
        Get-Json | Should -BeExactly $start
    }

    It 'merges a copied map into one that is there, with -Force' {
        Set-Memory to, m, in, own 3
        Get-ErrorId { Copy-Item m to -Recurse } | Should -Be ItemExists
        Copy-Item m to -Recurse -Force
        Get-Json to, m | Should -Be '{"in":{"own":3,"x":2},"n":1}'
    }

    It 'gives content as Get-Memory does, with nothing added' {
        Set-Memory list 'a', $null, @(1, 2), 4
        ConvertTo-Text (Get-Content list) | Should -Be '["a",null,[1,2],4]'
        ConvertTo-Text (Get-Content m) | Should -Be '{"n":1,"in":{"x":2}}'
        (Get-Content list -TotalCount 1), (Get-Content list -Tail 1), (Get-Content list | Select-Object -First 1) |
            Should -Be a, 4, a
        Get-Content list -ReadCount 3 | ForEach-Object Count | Should -Be 3, 1
        Get-Content list -Raw | ForEach-Object Count | Should -Be 4
    }

    It 'reads and assigns variables' {
        $Memory:count = 1
        $Memory:count++
        $Memory:list += 'c'
        $Memory:bytes = [byte[]] (1, 2)
        $Memory:one = [string[]] 'only'
        ${Memory:m\n} = $null
        Get-Json | Should -BeLike '{"m":{"n":null,*"list":?"a","b","c"?,"count":2,*'
        $Memory:bytes -is [byte[]] | Should -BeTrue
        ConvertTo-Text $Memory:one | Should -Be '["only"]'
        $Memory:missing | Should -BeNull
    }

    It 'reads the keys of a map as properties' {
        (Get-ItemProperty m).in.x | Should -Be 2
        (Get-ItemProperty m n).PSObject.Properties.Name -notlike 'PS*' | Should -Be n
        Get-ItemPropertyValue m n | Should -Be 1
    }

    It 'writes items out only when asked' {
        Copy-Item m\n a | Should -BeNull
        (Move-Item a m\in -PassThru).Que | Should -Be m, in, a
        (New-Item b -Value 3).Value | Should -Be 3
    }
}

Describe 'Copying and moving between brains' {
    BeforeEach {
        $null = Use-TestStore @{ Brain = 'Hybrid'; Mount = @(
                @{ Que = @() } + (New-StoreSpec Sqlite)
                @{ Que = 'yaml' } + (New-StoreSpec Yaml)
                @{ Que = 'far', 'locked' } + (New-StoreSpec Yaml @{ ReadOnly = $true }))
        }
        $other = New-MemoryStore Memory -Drive Other
        Set-Memory m @{ n = 1 }
    }
    AfterEach { Close-MemoryStore $other; Close-TestStore }

    It 'shows empty mounts, and the way to them' {
        (Get-ChildItem Memory:\ -Recurse).Name | Should -Be m, yaml, far, n, locked
        (Get-Content Memory:\yaml).Count | Should -Be 0
    }

    It 'moves across mounts and drives' {
        Move-Item Memory:\m Memory:\yaml
        Move-Item Memory:\yaml\m Other:\moved
        Get-Json | Should -Be '{}'
        $Other:moved.n | Should -Be 1
    }

    It 'keeps the source whole when the destination refuses' {
        $Other:secret = @{ password = [securestring]::new() }
        Get-ErrorId { Move-Item Memory:\m Memory:\far\locked } | Should -Be ReadOnlyBrain
        Get-ErrorId { Move-Item Other:\secret Memory:\ } | Should -Be SecretRefused
        Get-ErrorId { Set-Content Memory:\m $Other:secret } | Should -Be SecretRefused
        Get-Json | Should -Be '{"m":{"n":1}}'
        Test-Path Other:\secret\password | Should -BeTrue
    }

    It 'takes deadlines along, also that of a parent, or refuses' {
        Set-Memory cache @{ a = 1; b = 2 } -ExpiresIn 600
        $deadline = (Get-Item Memory:\cache).ExpiresAt
        Get-ErrorId { Move-Item Memory:\cache Memory:\yaml } | Should -Be NotSupportedByBrain
        (Copy-Item Memory:\cache\a Other:\ -PassThru).ExpiresAt | Should -Be $deadline
        (Rename-Item Memory:\cache kept -PassThru).ExpiresAt | Should -Be $deadline
        (Clear-Item Memory:\kept), (Get-Item Memory:\kept).ExpiresAt | Should -Contain $deadline
    }

    It 'does not deadlock on opposite moves' {
        $mover = {
            param($From, $To)
            $ErrorActionPreference = 'Stop'
            1..40 | ForEach-Object { Set-Content "$From\out$_" $_; Move-Item "$From\out$_" "$To\in$_" }
        }
        $here, $there = (Get-Item Memory:\, Other:\).PSPath
        (Start-Runspace $mover $here, $there), (Start-Runspace $mover $there, $here) | ForEach-Object { Receive-Runspace $_ }
        (Get-Item Memory:\in*, Other:\in*).Count | Should -Be 80
    }
}

Describe 'The drive on a brain of three methods' {
    It 'lists, moves and reads' {
        class OwnBrain {
            $Inner = (New-MemoryStore Memory)
            [void] Remember([string[]] $que, $fact) { $this.Inner.Remember($que, $fact) }
            [object] Recall([string[]] $que) { return $this.Inner.Recall($que) }
            [void] Forget([string[]] $que) { $this.Inner.Forget($que) }
        }
        $null = Use-TestStore @{ Brain = [OwnBrain] }
        try {
            Set-Content Memory:\a\b 1
            Move-Item Memory:\a Memory:\c
            Get-ChildItem Memory:\ -Recurse | ForEach-Object ToString | Should -Be c, 'c,b'
        }
        finally { Close-TestStore }
    }
}
