BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1
    class Ticket { [string] $Title = 'a'; [int[]] $Tags = 1; hidden [int] $Secret = 7 }
}

Describe 'Values on <_>' -ForEach $AllBrains {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain }
    AfterEach { Close-TestStore }

    It 'gives back a hashtable 256 levels deep' {
        $value = 'bottom'
        1..256 | ForEach-Object { $value = @{ k = $value } }
        Set-Memory deep $value
        $value = Get-Memory deep
        1..256 | ForEach-Object { $value = $value.k }
        $value | Should -Be bottom
    }

    It 'keeps empty and one-element lists at every depth' {
        Set-Memory m ([ordered] @{ a = @(); b = @('x'); c = @(, @(1)); d = $null })
        ConvertTo-Text (Get-Memory m) | Should -Be '{"a":[],"b":["x"],"c":[[1]],"d":null}'
        (Get-Memory m).b.GetType() | Should -Be ([object[]])
    }

    It 'keeps the shape of a grid' {
        $grid = [int[, ]]::new(2, 3); $grid[1, 0] = 7
        ConvertTo-Text (Set-Memory grid $grid -PassThru) | Should -Be '[[0,0,0],[7,0,0]]'
    }

    It 'keeps text as plain text' {
        Set-Memory m @{ y = Get-Date -Format yyyy; t = '2031-04-05T06:07:08Z' }
        (Get-Memory m).y -is [psobject] | Should -BeFalse
        (Get-Memory m).y | Should -BeOfType string
        Get-Memory m, t | Should -BeOfType string
    }

    It 'copies in and out' {
        $given = @{ list = [Collections.Generic.List[int]] @(1); bytes = [byte[]] (1, 2) }
        Set-Memory m $given
        $given.list.Add(2); $given.bytes[0] = 9
        $copy = Get-Memory m
        $copy.list[0] = 3; $copy.bytes[1] = 9
        Get-Memory m, list | Should -Be 1
        (Get-Memory m, bytes) -is [byte[]] | Should -BeTrue
        (Get-Memory m, bytes) -join ',' | Should -Be '1,2'
    }

    It 'gives a map that is an ordered hashtable with text keys' {
        Set-Memory jobs ([ordered] @{ 42 = 'x'; 7 = 'y'; Name = 'z' })
        $jobs = Get-Memory jobs
        $jobs -is [hashtable] | Should -BeTrue
        $jobs[42], $jobs.7, $jobs['NAME'], $jobs[0] | Should -Be x, y, z, $null
        $jobs.Remove(7); $jobs[1] = 'new'
        $jobs.Keys | Should -Be '42', 'Name', '1'
        ([pscustomobject] $jobs.Clone()).Name | Should -Be z

        Set-Memory splat @{ Maximum = 4; Minimum = 3 }
        $splat = Get-Memory splat
        Get-Random @splat | Should -Be 3
    }

    It 'reads any kind of dictionary as a map' {
        $expando = [Dynamic.ExpandoObject]::new(); $expando.a = 1
        Set-Memory m $expando, ([Web.HttpUtility]::ParseQueryString('b=2')), ('{"c":3}' | ConvertFrom-Json -AsHashtable)
        ConvertTo-Text (Get-Memory m -NoEnumerate) | Should -Be '[{"a":1},{"b":"2"},{"c":3}]'
    }

    It 'reads the documents of JSON libraries by their content' {
        $json = '{"a":[1,"x",null]}'
        $node, $token = [Text.Json.Nodes.JsonNode]::Parse($json), [Newtonsoft.Json.Linq.JObject]::Parse($json)
        Set-Memory m @($node, [Text.Json.JsonDocument]::Parse($json).RootElement, $token, $node['a'][1], $token['a'][1])
        ConvertTo-Text (Get-Memory m) | Should -Be "[$json,$json,$json,`"x`",`"x`"]"
    }

    It 'keeps what was added to a class instance, and names a property that throws' {
        Set-Memory o ([Ticket]::new() | Add-Member Extra 1 -PassThru)
        Get-Memory o, Extra | Should -Be 1
        $broken = [pscustomobject] @{} | Add-Member ScriptProperty Bad { throw 'no' } -PassThru
        Get-ErrorId { Set-Memory o @{ in = $broken } } | Should -Be InvalidValue
    }

    It 'names where a cycle is, and changes nothing' {
        $n = @{ list = @(1, 2) }; $n.list[1] = $n
        Set-Memory n $n -ErrorVariable failure -ErrorAction SilentlyContinue
        $failure.FullyQualifiedErrorId | Should -BeLike 'CyclicFact,*'
        "$failure" | Should -BeLike '*n,list,1 refers back to n.*'
        $o = [pscustomobject] @{ self = $null }; $o.self = $o
        Get-ErrorId { Set-Memory n $o } | Should -Be CyclicFact
        Test-Memory n | Should -BeFalse
    }

    It 'refuses keys that would collide' {
        Get-ErrorId { Set-Memory m (@{ 1 = 'a' } + @{ '1' = 'b' }) } | Should -Be DuplicateKey
        Get-ErrorId { Set-Memory m ('{"a":1,"A":2}' | ConvertFrom-Json -AsHashtable) } | Should -Be DuplicateKey
    }

    It 'lets a que reach into an object' {
        Set-Memory o ([pscustomobject] @{ b = 1; a = @{ c = 2 } }), ([Ticket]::new())
        Get-Memory o, 0, a, c | Should -Be 2
        ConvertTo-Text (Get-Memory o -NoEnumerate) | Should -Be '[{"b":1,"a":{"c":2}},{"Title":"a","Tags":[1],"Secret":7}]'
    }
}

Describe 'Exact values on <_>' -ForEach ($Databases + 'Memory') {
    BeforeAll { $store = Use-TestStore $_ }
    AfterAll { Close-TestStore }

    It 'keeps value and type' {
        $values = [byte] 1, [uint64]::MaxValue, [bigint]::Pow(3, 99), [float] 0.1, 1.10d, [char] 'x',
        [datetime]::UtcNow, [datetime]::Now, [datetimeoffset]::Now, [timespan] 1, (New-Guid),
        [version] '1.10', [uri] 'https://example.test/', [dateonly]::MaxValue, [timeonly]::MaxValue
        Set-Memory all $values
        $back = Get-Memory all
        $back | Should -Be $values
        $back.ForEach{ $_.GetType() } | Should -Be $values.ForEach{ $_.GetType() }
        $back[6, 7].Kind | Should -Be Utc, Local
    }

    It 'keeps an object an object, with its type name' {
        Set-Memory o ([pscustomobject] @{ PSTypeName = 'My.Job'; z = 1; a = 2 }), ([Ticket]::new())
        $job, $ticket = Get-Memory o
        $job -is [Management.Automation.PSCustomObject] | Should -BeTrue
        $job.PSTypeNames[0], $ticket.PSTypeNames[0] | Should -Be My.Job, Ticket
        $job.PSObject.Properties.Name | Should -Be z, a
    }

    It 'gives a map for an object that was given a key that no property may have' {
        Set-Memory o ([pscustomobject] @{ a = 1 })
        Set-Memory o, PSObject 2
        (Get-Memory o)['PSObject'] | Should -Be 2
    }
}

Describe 'Other objects on <_>' -ForEach $SharedBrains {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain }
    AfterEach { Close-TestStore }

    It 'stores the name of an enum and the text of a script block' {
        Set-Memory m ([DayOfWeek]::Friday), { 1 + 1 }
        ConvertTo-Text (Get-Memory m -NoEnumerate) | Should -Be '["Friday"," 1 + 1 "]'
    }

    It 'stores a snapshot, with one warning' {
        Skip-OnWine 'Wine has no mi.dll, and reading all the properties of a process hangs'
        Set-Memory m (Get-Item $TestDrive), (Get-Process -Id $PID) -WarningVariable warned -WarningAction SilentlyContinue
        (Get-Memory m).Name | Should -Be (Get-Item $TestDrive).Name, (Get-Process -Id $PID).Name
        Get-Memory m, 0, Parent | Should -BeOfType string
        $warned | Should -HaveCount 1
        "$warned" | Should -BeLike '*Select-Object*'
    }

    It 'does not take the empty credential of a drive for a secret' {
        Set-Memory m (Get-Item $TestDrive | Select-Object Name, PSDrive) -WarningAction SilentlyContinue -ErrorAction Stop
        Test-Memory m, PSDrive, Root | Should -BeTrue
    }

    It 'refuses a secret at any depth, and writes no byte of it' {
        $credential = [pscredential]::new('admin', (ConvertTo-SecureString 'hunter2' -AsPlainText))
        $inProperty = [Tuple]::Create(1, $credential.Password)
        foreach ($secret in $credential, $credential.Password, $credential.GetNetworkCredential(), $inProperty) {
            Get-ErrorId { Set-Memory m @{ list = @(@{ login = $secret }) } } | Should -Be SecretRefused
        }
        Test-Memory m | Should -BeFalse
        $store.Brain.Path | Should -Not -BeNullOrEmpty
        Close-MemoryStore $store
        Get-ChildItem $TestDrive -File -Force | Select-String 'hunter2|admin' | Should -BeNullOrEmpty
    }
}

Describe 'Other objects' {
    AfterEach { Close-TestStore }

    It 'stay live on a Memory brain' {
        $null = Use-TestStore Memory
        $live = (Get-Item $TestDrive), (ConvertTo-SecureString x -AsPlainText), { 1 }
        Set-Memory m ($live + [DayOfWeek]::Friday)
        0..2 | ForEach-Object { [object]::ReferenceEquals((Get-Memory m, $_), $live[$_]) | Should -BeTrue }
        Get-Memory m, 3 | Should -BeOfType DayOfWeek
    }

    It 'do not wait for the result of a task' {
        $null = Use-TestStore Sqlite
        Set-Memory m ([Threading.Tasks.TaskCompletionSource[int]]::new().Task) -WarningAction SilentlyContinue
        Get-Memory m, IsCompleted | Should -BeFalse
    }

    It 'past a limit are refused' {
        $null = Use-TestStore Memory
        $deep = 1
        1..600 | ForEach-Object { $deep = , $deep }
        Get-ErrorId { Set-Memory m $deep } | Should -Be LimitExceeded
        Get-ErrorId { Set-Memory m ([Linq.Enumerable]::Repeat($null -as [string], [int]::MaxValue)) } | Should -Be LimitExceeded
        Get-ErrorId { Set-Memory m (@('x' * 1MB) * 300) } | Should -Be LimitExceeded
    }
}

Describe 'A snapshot' {
    It 'has the properties after a slow one' {
        $null = Use-TestStore Sqlite
        $object = [Tuple]::Create(1) | Add-Member ScriptProperty Slow { Start-Sleep -Milliseconds 600; 2 } -PassThru |
            Add-Member ScriptProperty Later { 3 } -PassThru
        try { $stored = Set-Memory m $object -PassThru -WarningAction SilentlyContinue }
        finally { Close-TestStore }
        $stored.Item1, $stored.Slow, $stored.Later | Should -Be 1, 2, 3
    }
}
