BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'A hive on <_>' -ForEach ($AllBrains + 'Runspace', 'Flat') {
    BeforeAll { $brain = $_ }
    BeforeEach {
        $store = Use-TestStore $brain ($brain -eq 'Flat' ? @{ Dictionary = [ordered] @{} } : @{})
        $hive = Get-MemoryHive
    }
    AfterEach { Close-TestStore }

    It 'holds a value and children at one node, in either order' {
        $hive.reports.SET('a'); $hive.reports.daily.moon.SET('b'); $hive.reports.daily.SET('c')
        $hive.reports.GET(), $hive.reports.daily.moon.GET(), $hive.reports.daily.GET() | Should -Be a, b, c
        ConvertTo-Text (Get-Memory reports) | Should -Be '{"":"a","daily":{"moon":"b","":"c"}}'
    }

    It 'walks by any name and creates nothing' {
        $node = $hive.count.keys.get.ToString.GetType.Length.'a.b'.42
        $node.EXISTS() | Should -BeFalse
        (Get-Memory).Count | Should -Be 0
        $node.SET('x')
        Get-Memory count, keys, get, ToString, GetType, Length, a.b, 42 | Should -Be x
    }

    It 'deletes a value alone, or everything, and lists only keys that lead to a value' {
        $hive.a.SET('1'); $hive.a.b.c.SET('2'); $hive.a.d.SET('3')
        $hive.a.DELETE() | Should -Be 1
        $hive.a.EXISTS(), $hive.a.DELETE() | Should -Be $false, $null
        $hive.a.b.c.DELETE() | Should -Be 2
        $hive.a.KEYS() | Should -Be d
        $hive.a.DELETE_ALL()
        $hive.KEYS() | Should -BeNullOrEmpty
    }

    It 'lists the same keys among many records, and above a large map' {
        $records = [ordered] @{}
        foreach ($n in 1..150) { $records["r$n"] = $n % 50 ? @{ n = "$n" } : @{ deep = @{ n = "$n" } } }
        Set-Memory all $records
        $null = $hive.all.r2.n.DELETE(), $hive.all.r100.deep.n.DELETE()
        $hive.all.KEYS() | Should -Be (1..150 -ne 2 -ne 100).ForEach{ "r$_" }

        Invoke-MemoryTransaction { $null = 1..149 | ForEach-Object { $hive.all.HIVE("r$_").n.DELETE() } }
        $null = $hive.all.r50.deep.n.DELETE()
        $hive.KEYS() | Should -Be all
    }

    It 'copies onto a store of another brain, keeping values that have children' {
        $hive.from.SET('top'); $hive.from.a.SET('1'); $hive.from.a.b.SET('2')
        $other = New-MemoryStore Sqlite "$TestDrive/$(New-Guid).db"
        $target = Get-MemoryHive to -Store $other
        $target.a.own.SET('kept')
        $hive.from.COPY_ONTO($target)
        $target.GET(), $target.a.GET(), $target.a.b.GET(), $target.a.own.GET() | Should -Be top, 1, 2, kept
        $target.COPY_ONTO($hive.back)
        $hive.back.a.GET(), $hive.back.a.own.GET() | Should -Be 1, kept
        Close-MemoryStore $other
    }
}

Describe 'A hive' {
    BeforeEach {
        $store = Use-TestStore Memory
        $hive = Get-MemoryHive app
    }
    AfterEach { Close-TestStore }

    It 'serves a default, running a block only when it is needed' {
        $hive.zero.SET(0)
        $hive.zero.GET({ throw 'It ran.' }), $hive.none.GET('x'), $hive.none.GET({ 'y' }) | Should -Be 0, x, y
    }

    It 'gives back a map or a list that was set as its value' {
        $hive.map.SET(@{ k = 1 }); $hive.list.SET(@(1)); $hive.list.child.SET(2)
        ConvertTo-Text $hive.map.GET(), $hive.list.GET() | Should -Be '[{"k":1},[1]]'
    }

    It 'copies to a new place just the values, as SET would store them' {
        Set-Memory plain ([ordered] @{ none = @{ inner = @{} }; own = @{ '' = 1 }; map = @{ '' = @{} }; list = 1, 2 })
        Set-Memory above 5
        (Get-MemoryHive plain).COPY_ONTO((Get-MemoryHive above, copy))
        ConvertTo-Text (Get-Memory above) | Should -Be '{"":5,"copy":{"own":1,"map":{"":{}},"list":[1,2]}}'
    }

    It 'knows its path, its root and its store' {
        $node = $hive.HIVE('a.b', 7).c
        "$node", $node.NAME(), "$($node.ROOT())", $node.STORE() | Should -Be 'app.a%2eb.7.c', 'app.a%2eb.7.c', app, $store
        '', $null | ForEach-Object { $key = $_; Get-ErrorId { $hive.HIVE($key) } } | Should -Be InvalidQue, InvalidQue
    }

    It 'prints as its path, and does not walk for ever' {
        ($hive.a | Out-String).Trim(), ($hive.a | Format-List * | Out-String).Trim() | Should -Be app.a, app.a
        (ConvertTo-Json @{ h = $hive } -Depth 100).Length | Should -BeLessThan 50
    }

    It 'points to SET when it is assigned to' {
        { $hive.a = 1 } | Should -Throw '*.a.SET(value)*'
    }

    It 'takes part in a transaction' {
        { Invoke-MemoryTransaction { $hive.a.SET(1); throw 'no' } } | Should -Throw no
        $hive.a.EXISTS() | Should -BeFalse
    }

    It 'saves a YAML file that does not save itself' {
        $draft = Get-MemoryHive -Store (New-MemoryStore Yaml $TestDrive/draft.yaml -Option @{ AutoSave = $false })
        $draft.a.SET(1)
        Test-Path $TestDrive/draft.yaml | Should -BeFalse
        $draft.SAVE()
        Get-Content $TestDrive/draft.yaml | Should -Be 'a: 1'
    }

    It 'is added to any object, by its id' {
        $customers = [pscustomobject] @{ Id = 7 }, @{ Id = 8 }
        $customers | Add-MemoryHive customer | Should -BeNullOrEmpty
        $customers | ForEach-Object { $_.Hive.theme.SET("t$($_.Id)") }
        (Get-Item $TestDrive | Add-MemoryHive folder -IdProperty Name -PassThru).Hive.seen.SET($true)
        ConvertTo-Text (Get-Memory customer) | Should -Be '{"7":{"theme":"t7"},"8":{"theme":"t8"}}'
        (Get-Memory folder).Keys | Should -Be (Get-Item $TestDrive).Name
        Get-ErrorId { [pscustomobject] @{ Name = 1 } | Add-MemoryHive customer } | Should -Be InvalidQue
        Get-ErrorId { [pscustomobject] @{ Id = 1; Hive = 'bees' } | Add-MemoryHive customer } | Should -Be PropertyExists
    }
}
