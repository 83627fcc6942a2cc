BeforeAll {
    . $PSScriptRoot/Support.ps1
    function Get-Lines {
        ($input | Out-String -Width 80) -replace '\e\[(32;1|0)m' -split '\r?\n' -replace ' +', ' ' -replace '^ | $' -ne ''
    }
}

Describe 'Default views' {
    BeforeEach { $store = Use-TestStore }
    AfterEach { Close-TestStore }

    It 'show entries under their que, and leave listed containers unread' {
        Set-Memory job, 42 ([ordered] @{ n = 1; text = ''; nothing = $null; map = @{ a = 1, 2 }; list = 'x', 'y' })
        Set-Memory job, 42, token abc -ExpiresIn 3000
        Get-ChildItem Memory:\job\42 | Get-Lines | Should -Be 'Que: job,42', 'Type Expires Name Value', '---- ------- ---- -----',
        'int n 1', "string text ''", 'null nothing $null', 'map map @{…}', 'list list 2 elements', 'string in 50 min token abc'
        (Get-MemoryItem job, 42 | Get-Lines)[6, 7] | Should -Be 'map map @{a=@(1, 2)}', 'list list @(x, y)'
    }

    It 'let no control character through, with <_>' -ForEach 'Format-Table', 'Format-List', 'Format-Wide' {
        $text = "a`e[31m`a`r`n`u{9B}`u{202E}"
        Set-Memory $text @{ $text = $text; map = @{ $text = @($text) } }
        $shown = Get-MemoryItem -Recurse | & $_ | Get-Lines
        "$shown" | Should -Match 'a`e\[31m'
        "$shown" | Should -Not -Match '[\p{Cc}\u202E]'
    }

    It 'show an entry that came from a job' {
        Set-Memory n 1
        $sent = [Management.Automation.PSSerializer]::Serialize((Get-MemoryItem))
        $copy = [Management.Automation.PSSerializer]::Deserialize($sent)
        ($copy | Get-Lines)[-1] | Should -Be 'n 1'
    }

    It 'show stores, brains and mounts' {
        $hybrid = New-MemoryStore Hybrid -Mount @(
            @{ Que = @(); Brain = 'Memory' }
            @{ Que = 'a', 'b c'; Brain = 'Memory'; Option = @{ ReadOnly = $true } })
        $hybrid | Get-Lines | Select-Object -Skip 2 | Should -Be 'Hybrid open @(): Memory', "a,'b c': Memory"
        Get-MemoryBrain -List -Store $hybrid | Get-Lines | Select-Object -Skip 2 |
            Should -Be '@() Memory False', "a,'b c' Memory True"
        (Get-MemoryBrain | Get-Lines)[-1] | Should -Be 'Memory False 00:00:30'
        Close-MemoryStore $hybrid
        ($hybrid | Get-Lines)[2] | Should -BeLike 'Hybrid closed*'
    }

    It 'show a hive as its path' {
        Get-MemoryHive a, b | Get-Lines | Should -Be a.b
    }

    It 'cut a long value, which a CSV file gets whole' {
        Set-Memory r, a ([ordered] @{ text = 'x' * 500; list = 1..100; bytes = [byte[]] (1, 2) })
        (Get-MemoryItem r | Select-Object Key, Value | ConvertTo-Csv | ConvertFrom-Csv).Value |
            Should -BeExactly "@{text=$('x' * 500); list=@($(1..100 -join ', ')); bytes=@(1, 2)}"
        Get-MemoryItem r | Format-List | Out-String -Width 2000 | Should -Match 'x…'
    }

    It 'cut a long key, which the text of an entry has whole' {
        $word, $words = ('k' * 200), ('a b' * 50)
        Set-Memory $word, $words 1
        "$(Get-MemoryItem $word)" | Should -BeExactly "$word,'$words'"
        Get-MemoryItem $word | Format-List | Out-String -Width 2000 | Should -Match 'k…'
    }

    It 'give a map a text on one line, which is cut if the map holds itself' {
        Set-Memory m ([ordered] @{ a = "1`n"; b = @{ c = $true } })
        $map = Get-Memory m
        $map.ToString() | Should -Be '@{a=1`n; b=@{c=True}}'
        $map.self = $map
        1..1000 | ForEach-Object { $map[$_] = 'x' * 1000 }
        $map.ToString().Length | Should -BeLessThan 100
    }
}
