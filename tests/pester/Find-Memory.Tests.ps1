BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1

    filter Format-Entry { "$($_.Que -join '/') $($_.Key.GetType().Name) $($_.ExpiresAt) $(ConvertTo-Text $_.Value)" }
    function Find-Que { (Find-Memory @args | ForEach-Object { $_.Que -join '/' }) -join ' ' }

    # Opens a store of one brain, one with an option, one in two layers, or one with mounts that lie in records, hide facts
    # and nest.
    function Use-Layout([string] $Layout) {
        $brain, $variant = $Layout.Split(' ')
        if ($brain -eq 'Flat') { return Use-TestStore Flat @{ Dictionary = [ordered] @{} } }
        if ($variant -eq 'layers') {
            $upper, $lower = (New-StoreSpec $brain), (New-StoreSpec $brain) | ForEach-Object { New-MemoryStore @_ }
            Set-Memory @() @{ a = @{ below = @{ os = 'linux' } }; os = 'hidden', 'list'; web3 = @{ os = 5 } } -Store $lower -Force
            return Use-TestStore Layered @{ Layers = $upper, $lower }
        }
        if ($variant -ne 'mounts') { return Use-TestStore $brain ($variant ? @{ $variant = $true } : @{}) }
        $store = Use-TestStore @{ Brain = 'Hybrid'; Mount = @{ Que = @() } + (New-StoreSpec $brain) }
        Set-Memory web1 'hidden by its mount'
        foreach ($mount in @{ Que = 'web1'; On = $brain }, @{ Que = 'a', 'os'; On = 'Memory' }, @{ Que = 'k'; On = $brain }) {
            $spec = New-StoreSpec $mount.On
            Mount-MemoryBrain $mount.Que @spec
        }
        $store
    }
}

Describe 'Find-Memory and Measure-Memory on <_>' -ForEach (
    $AllBrains + 'Flat' + 'Memory layers' + $Databases.ForEach{ "$_ CaseSensitive", "$_ mounts" }
) {
    BeforeAll {
        $store = Use-Layout $_
        $random = [Random]::new($env:REMEMBER_TEST_SEED ?? 1)
        function Get-One([object[]] $From) { , $From[$random.Next($From.Count)] }

        $keys = 'a', 'os', 'web1', 'WEB2', 'k', "`u{212A}", '50%', 'a_b', 'axb', 'x[1]', "nul`0", 'café', '0', 'a\b', '*', '',
        ('long' * 60)
        $values = 'linux', 'LINUX', "li`0nux", 'café', '5', 5, 5.0, $true, $null, 0, ''
        $wildcards = '*', '*', '**', '**', 'web?', 'W*', '*%', 'a_b', 'a?b', 'x`[1`]', '[a-k]*', 'nul?', 'CAFÉ', '*É', 'long*',
        'a\*', '`*', '1', 'K', 'A', 'OS', '?', '', ('LONG' * 60)

        # Flat has neither lists nor nulls.
        $isFlat = $_ -eq 'Flat'
        function New-Tree([int] $Depth, [int] $Kind = $random.Next(5)) {
            if ($Depth -eq 0 -or $Kind -eq 0) { return (Get-One $values) ?? ($isFlat ? 'none' : $null) }
            if ($Kind -eq 1 -and -not $isFlat) { return , @(foreach ($i in 0..$random.Next(3)) { , (New-Tree ($Depth - 1)) }) }
            $map = [Collections.Specialized.OrderedDictionary]::new()
            foreach ($key in 'os', (Get-One $keys), (Get-One $keys), (Get-One $keys)) { $map[$key] = New-Tree ($Depth - 1) }
            $map
        }

        foreach ($key in $keys) { Set-Memory $key (New-Tree 2 -Kind ($key -in 'a', 'k', 'web1' ? 2 : $random.Next(5))) }
        if ($_ -notin 'Yaml', 'Flat') {
            foreach ($que in ('a', 'web1'), ('k', 'os'), 'gone') { Set-Memory $que @{ os = 'linux' } -ExpiresAt 2001-01-01 }
            Set-Memory later @{ web1 = @{ os = 'linux' } } -ExpiresIn 1h
        }
        $all = @(Get-MemoryItem -Recurse)
    }
    AfterAll { Close-TestStore }

    It 'finds what a plain walk with -like and -eq finds' {
        function Test-Que($Que, $Pattern, $At = 0, $From = 0) {
            if ($From -eq $Pattern.Count) { return $At -eq $Que.Count }
            if ($Pattern[$From] -ceq '**' -and (Test-Que $Que $Pattern $At ($From + 1))) { return $true }
            $At -lt $Que.Count -and $Que[$At] -like $Pattern[$From] -and
            (Test-Que $Que $Pattern ($At + 1) ($Pattern[$From] -ceq '**' ? $From : $From + 1))
        }

        function Test-Child($Value, [string] $Key, $Wanted) {
            if ($Value -is [array]) { if ($Key -cne '0') { return $false } $child = $Value[0] }
            elseif ($Value -is [hashtable] -and $Value.ContainsKey($Key)) { $child = $Value[$Key] }
            else { return $false }
            $Wanted -is [scriptblock] ? $child -is [string] : @($Wanted).Where{ $child -contains $_ }.Count -gt 0
        }

        $lines = @($all | Format-Entry)
        $found = 0
        foreach ($round in 1..($env:REMEMBER_TEST_ROUNDS ?? 30)) {
            $pattern = @(foreach ($i in 0..$random.Next(3)) { Get-One ($random.Next(2) ? $wildcards : ('*', '**')) })
            $where = @{}
            while ($random.Next(5) -lt 2) {
                $where[(Get-One 'os', 'os', 'os', '0', 'café')] = Get-One ($values + { $_ -is [string] } + , ('linux', 5))
            }
            $expected = for ($i = 0; $i -lt $all.Count; $i++) {
                if (-not (Test-Que $all[$i].Que $pattern)) { continue }
                if (-not $where.Keys.Where{ -not (Test-Child $all[$i].Value $_ $where[$_]) }) { $lines[$i] }
            }
            $found += @($expected).Count

            # A word such as linux is refused where it meets a Boolean.
            try { $actual = Find-Memory $pattern -Where $where | Format-Entry }
            catch { "$_" | Should -BeLike '*says neither*'; $found -= @($expected).Count; continue }
            [uri]::EscapeDataString("$actual") | Should -BeExactly ([uri]::EscapeDataString("$expected")) -Because (
                "the search is $($pattern -join ',') with $($where.Keys) = $($where.Values)")
        }
        $found | Should -BeGreaterThan 100
    }

    It 'counts what a plain walk counts' {
        foreach ($que in @(, @()) + $all.Where{ $_.Que.Count -eq 1 }.ForEach{ , $_.Que }) {
            $beneath = @(Get-MemoryItem $que -Recurse | Where-Object { $null -ne $_.Key })
            $texts = @($beneath.Key).Where{ $_ -is [string] }
            $texts += @(Get-MemoryItem $que -Recurse).Where{ -not $_.PSIsContainer }.Value
            $size = Measure-Memory $que
            $size.Count, $size.Nodes | Should -Be $beneath.Where{ $_.Que.Count -eq $que.Count + 1 }.Count, ($beneath.Count + 1)
            [Math]::Abs($size.Bytes - (-join $texts).Length) | Should -BeLessOrEqual (4 * $size.Nodes + 12)
        }
        Measure-Memory gone | Should -BeNullOrEmpty
    }
}

Describe 'Find-Memory on <_>' -ForEach ($Databases + 'Memory') {
    BeforeEach { $null = Use-TestStore $_ }
    AfterEach { Close-TestStore }

    It 'compares every type as -eq does, except that the word false is false' {
        $date = [datetime] '2026-03-04'
        $values = 5, 5L, 5.0, [decimal] 5, [byte] 5, 5.4, '5', '5.0', '5.4', ' 5', '0x5', '5e0', 0, 1, -1, '0xFFFFFFFF', '',
        $null, $true, $false, 'TRUE', 'false', 1024, '1kb', 9007199254740993, '9007199254740993.0', 9007199254740992.0, $date,
        "$date", '2026-03-04', [char] 'A', 'a', "a`u{AD}", 'é', "e`u{301}", 'É', 'e', [version] '1.2', '1.2',
        '"\''%', ('x', 0), @()
        Set-Memory all $values.ForEach{ @{ v = $_ } }
        Set-Memory noFlags $values.Where{ $_ -isnot [bool] }.ForEach{ @{ v = $_ } }
        foreach ($wanted in $values.Where{ $_ -isnot [array] }) {
            $rows = $wanted -is [string] -and $wanted -notin '', 'true', 'false' ? 'noFlags' : 'all'
            $stored = (Get-Memory $rows).ForEach{ @{ v = $_.v } }
            $expected = (0..($stored.Count - 1)).Where{
                $left = $stored[$_].v
                $right = $left -is [bool] -and $wanted -is [string] -and $wanted -eq 'false' ? $false : $wanted
                $left -is [array] ? @($left -eq $right).Count : $left -eq $right
            }
            "$((Find-Memory $rows, * -Where @{ v = $wanted }).Key)" |
                Should -Be "$expected" -Because "it looks for '$wanted'"
        }
    }

    It 'finds all of a large map in order, from the moment that it started, while the pipeline writes' {
        Set-Memory host (1..8300).ForEach{ @{ n = $_ } }
        $counter = @{ Runs = 0 }
        $numbers = Find-Memory host, * -Where @{ n = { $counter.Runs++; $_ % 10 -eq 0 } } | ForEach-Object {
            # The pause makes another thread read the rest.
            if ($_.n -eq 10) { Set-Memory host @(); Start-Sleep -Milliseconds 1300 }
            $_.n
        }
        "$numbers" | Should -Be "$((1..830).ForEach{ $_ * 10 })"
        $counter.Runs | Should -Be 8300
    }

    It 'keeps tree order where several parents have more children than one statement gives' {
        Set-Memory @() ([ordered] @{ b = 1..5000; a = 5001..9000 }) -Force
        "$((Find-Memory *, *).Value)" | Should -Be "$(1..9000)"
    }

    It 'reads only what it tests and emits, and measures without reading' {
        $blob = 'x' * 1MB
        1..12 | ForEach-Object { @{ n = $_; blob = $blob } } | Set-Memory big -KeyBy n
        foreach ($ask in { Find-Memory big, * -Where @{ n = 3 } }, { Find-Memory ** -Where @{ n = { $_ -eq 3 } } },
            { Find-Memory **, n }, { Measure-Memory big }) {
            $null = & $ask
            $before = [GC]::GetTotalAllocatedBytes($true)
            $answer = & $ask
            [GC]::GetTotalAllocatedBytes($true) - $before | Should -BeLessThan 12MB -Because "of $ask"
            $answer | Should -Not -BeNullOrEmpty
        }
    }

    It 'does not go back and forth for many **' {
        Set-Memory (, 'a' * 60) 1
        Find-Memory (('**', 'a') * 25 + 'b') | Should -BeNullOrEmpty
        (Find-Memory (('**', 'a') * 25)).Count | Should -Be 36
    }

    It 'sees the changes of its own transaction, and feeds Remove-Memory' {
        Invoke-MemoryTransaction {
            Set-Memory job @(@{ done = $true }, @{ done = $false }, @{ done = $true }, @{})
            Find-Memory job, * -Where @{ done = $true } | Remove-Memory
        }
        ConvertTo-Text (Get-Memory job) | Should -Be '[{"done":false},{}]'
    }
}

Describe 'Find-Memory' {
    BeforeEach {
        $store = Use-TestStore Sqlite
        Set-Memory host, web @{ os = 'linux'; hash = [byte[]] (1, 2) }
        Set-Memory host, db @{ os = 'bsd'; hash = [byte[]] (2, 3) }
    }
    AfterEach { Close-TestStore }

    It 'takes ** for no levels too, but never gives the root' {
        Find-Que host, web, **, os | Should -Be host/web/os
        Find-Que host, db, os, ** | Should -Be host/db/os
        Find-Que ** -Where @{ host = { $true } } | Should -Be ''
    }

    It 'takes a list of values and blocks for any of them, and bytes for one value' {
        Find-Que host, * -Where @{ os = 'linux', { $_ -like 'b*' } } | Should -Be 'host/web host/db'
        Find-Que host, * -Where @{ os = @() } | Should -Be ''
        Find-Que host, * -Where @{ hash = [byte[]] (2, 3) } | Should -Be host/db
    }

    It 'refuses <Slip>' -ForEach @(
        @{ Slip = { Find-Memory 'a[' }; Id = 'InvalidQue' }
        @{ Slip = { Find-Memory @() }; Id = 'InvalidQue' }
        @{ Slip = { Find-Memory host, * -Where $null }; Id = 'ParameterArgumentValidationError' }
        @{ Slip = { Find-Memory host, * -Where @{ os = @{ a = 1 } } }; Id = 'InvalidValue' }
        @{ Slip = { Find-Memory host, * -Where @{ os = { $_.os -lt 'm' } } }; Id = 'InvalidValue' }
        @{ Slip = { Find-Memory host, * -Where @{ os = { throw 'mine' } } }; Id = 'mine' }
    ) {
        Get-ErrorId $Slip | Should -Be $Id
    }

    It 'leaves a mount alone that the pattern cannot reach' {
        $hybrid = New-MemoryStore Hybrid -Mount @{ Que = @(); Brain = $store }, @{
            Que = 'broken'; Brain = 'Yaml'; Path = "$TestDrive/broken.yaml"
        }
        Set-Content $TestDrive/broken.yaml 'a: ['
        Find-Que h*, web -Store $hybrid | Should -Be host/web
        Get-ErrorId { Find-Memory *, web -Store $hybrid } | Should -Be YamlInvalid
    }
}

Describe '-Where on <_>' -ForEach ($Databases + 'Memory') {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain @{ History = '1d' } }
    AfterEach { Close-TestStore }

    It 'text that names no Boolean is refused' {
        Set-Memory usr, ann @{ enabled = $false }
        { Find-Memory usr, * -Where @{ enabled = 'disabled' } } | Should -Throw '*says neither*' -ErrorId 'InvalidValue,*'
    }

    It 'text finds an object by its text, also in a snapshot' {
        $one, $two = [ipaddress] '10.0.0.1', [ipaddress] '10.0.0.2'
        Set-Memory nic ([ordered] @{ a = @{ ip = $one }; b = @{ ip = $two }; c = @{ ip = $two, $one } }) 3> $null
        (Find-Memory nic, * -Where @{ ip = '10.0.0.1' }).Key | Should -Be a, c
        (Find-Memory nic, * -Where @{ ip = $two }).Key | Should -Be b, c
    }

    It 'text finds the Boolean that it names' {
        Set-Memory usr ([ordered] @{ ann = @{ enabled = $true }; bob = @{ enabled = $false }; cy = @{ enabled = $false, 5 } })
        'false', 'No', 'TRUE' | ForEach-Object { "$((Find-Memory usr, * -Where @{ enabled = $_ }).Key)" } |
            Should -Be 'bob cy', 'bob cy', 'ann'
    }
}
