BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Export-Memory and Import-Memory' {
    BeforeEach {
        $spec = New-StoreSpec Sqlite
        $store = Use-TestStore $spec
        $file = "$TestDrive/$(New-Guid)"
    }
    AfterEach { Close-TestStore }

    It 'lose nothing through a .db file into <_>' -ForEach ($Databases + 'Memory') {
        & $PSScriptRoot/../fixtures/Write-EveryKind.ps1 -Store $store
        Export-Memory "$file.db"
        $copy = New-StoreSpec $_
        $copy = New-MemoryStore @copy
        Import-Memory "$file.db" -Store $copy
        Get-Exact $copy | Should -BeExactly (Get-Exact $store)
        Close-MemoryStore $copy
        (Get-ChildItem "$file*").Extension | Should -Be .db
    }

    It 'take one moment while another process writes' {
        $writer = Start-Child -Spec $spec {
            for ($n = 1; ; $n++) { Invoke-MemoryTransaction { Set-Memory left $n; Set-Memory right $n } }
        }
        try {
            $last = 0
            1..10 | ForEach-Object {
                $null = Wait-Memory left -Until { $_ -gt $last } -Timeout 120
                Export-Memory "$file.db"
                $copy = New-MemoryStore Memory
                Import-Memory "$file.db" -Store $copy
                $last = $copy.Recall('left')
                $copy.Recall('right') | Should -Be $last
            }
        }
        finally { $writer.Kill(); $writer.WaitForExit() }
    }

    It 'keep values through <_>, and need -Force to drop an expiry time' -ForEach '.json', '.yaml' {
        $value = [ordered] @{
            z = 'no'; a = @(); one = @(, @($null)); big = [bigint]::Pow(10, 30)
            exact = 0.1234567890123456789012d; half = 0.5; date = '2031-04-05T06:07:08Z'
        }
        Set-Memory from $value -ExpiresIn 100
        $path = "$file$_"
        { Export-Memory $path }, { Export-Memory $path -Que from, z } | ForEach-Object { Get-ErrorId $_ } |
            Should -Be InvalidDeadline, InvalidDeadline
        $path | Should -Not -Exist
        Export-Memory $path -Que from -Force
        Import-Memory "$file$_" -Que to, here
        ConvertTo-Text (Get-Memory to, here) | Should -BeExactly (ConvertTo-Text $value)
        Get-Memory to, here, date | Should -BeOfType string
    }

    It 'write what JSON has no type for as text' {
        $time = [datetime]::new(2031, 4, 5, 6, 7, 8, [DateTimeKind]::Utc)
        Set-Memory m ($time, [byte[]] (1, 2), [timespan] '1:02:03', [double]::NaN, 'é<')
        Export-Memory "$file.json" -Que m
        (Get-Content "$file.json") -join '' -replace ' ' |
            Should -BeExactly '["2031-04-05T06:07:08.0000000Z","AQI=","01:02:03","NaN","é<"]'
    }

    It 'take the que and the store of one piped entry' {
        $other = New-MemoryStore Memory
        Set-Memory m ([ordered] @{ a = 1; b = 2 }) -Store $other
        Get-ErrorId { Get-MemoryItem m -Store $other | Export-Memory "$file.json" } | Should -Be InvalidFile
        Get-MemoryItem m, b -Store $other | Import-Memory "$file.json"
        $other.Recall('m').Values | Should -Be 1, 1
    }

    It 'replace, or merge map by map' {
        Set-Memory m ([ordered] @{ keep = 1; deep = [ordered] @{ keep = 2; list = 1, 2 } })
        Set-Content "$file.psd1" "@{ m = @{ deep = @{ list = @('x'); new = `$true }; n = -5 } }"
        Get-ErrorId { Import-Memory "$file.psd1" } | Should -Be RootProtected
        Import-Memory "$file.psd1" -Merge
        ConvertTo-Text (Get-Memory m) | Should -Be '{"keep":1,"deep":{"keep":2,"list":["x"],"new":true},"n":-5}'
        Import-Memory "$file.psd1" -Force
        (Get-Memory m).Keys | Should -Be deep, n
    }

    It 'change nothing for <Name>' -ForEach @(
        @{ Name = 'JSON that is cut short'; Extension = '.json'; Text = '{"a": 2, "b": [1,'; Id = 'InvalidFile' }
        @{ Name = 'a number too large'; Extension = '.json'; Text = '{"a": 1e999}'; Id = 'InvalidFile' }
        @{ Name = 'JSON with twin keys'; Extension = '.json'; Text = '{"a": 2, "A": 3}'; Id = 'DuplicateKey' }
        @{ Name = 'YAML with an open bracket'; Extension = '.yaml'; Text = "a: 2`nb: [1"; Id = 'YamlInvalid' }
        @{ Name = 'a data file with code'; Extension = '.psd1'; Text = '@{ a = 2; b = (Set-Memory ran 1) }'; Id = 'InvalidFile' }
        @{ Name = 'text named .db'; Extension = '.db'; Text = 'a: 2'; Id = 'StoreCorrupt' }
        @{ Name = 'an empty file'; Extension = '.db'; Text = ''; Id = 'InvalidFile' }
        @{ Name = 'an unknown format'; Extension = '.txt'; Text = 'a: 2'; Id = 'InvalidFile' }
    ) {
        Set-Memory a 1
        [IO.File]::WriteAllText("$file$Extension", $Text, [Text.Encoding]::Latin1)
        Get-ErrorId { Import-Memory "$file$Extension" -Force } | Should -Be $Id
        Get-ErrorId { Import-Memory "$file$Extension" -Merge } | Should -Be $Id
        ConvertTo-Text (Get-Memory) | Should -Be '{"a":1}'
    }

    It 'leave no file when the first export is killed, and a whole one the next time' {
        Set-Memory numbers (1..100000)
        $exporter = Start-Child -Spec $spec { Export-Memory $args[0] } -ArgumentList "$file.db"
        $temporary = Join-Path $TestDrive ".$(Split-Path $file -Leaf).db.remember-new-wal"
        while (-not [IO.File]::Exists($temporary) -and -not $exporter.HasExited) { Start-Sleep -Milliseconds 1 }
        $exporter.Kill()
        $exporter.WaitForExit()
        if (Test-Path "$file.db") { Import-Memory "$file.db" -Force }

        Export-Memory "$file.db"
        Import-Memory "$file.db" -Force
        Get-Content Memory:/numbers -Tail 1 | Should -Be 100000
        (Get-ChildItem $TestDrive -Force -Filter "*$(Split-Path $file -Leaf)*").Extension | Should -Be .db
    }

    It 'refuse the file of a store that is not saved by itself, and another name for a store' {
        $yaml = New-MemoryStore Yaml "$file.yaml" -Option @{ AutoSave = $false }
        Set-Memory a, b 1 -Store $yaml
        $yaml.Brain.Save()
        Get-ErrorId { Export-Memory "$file.yaml" -Que a -Store $yaml } | Should -Be InvalidFile

        Set-Memory a, b 1
        $other = $IsWindows ? $spec.Path.ToUpperInvariant() : "$(New-Item "$file.db" -ItemType HardLink -Target $spec.Path)"
        Get-ErrorId { Export-Memory $other -Que a } | Should -Be InvalidFile
    }

    It 'write no file for a missing que or a secret, and never over the store itself' {
        $secrets = New-MemoryStore Memory
        Set-Memory a (ConvertTo-SecureString x -AsPlainText) -Store $secrets
        Set-Memory a 1
        Get-ErrorId { Export-Memory "$file.db" -Store $secrets } | Should -Be SecretRefused
        Get-ErrorId { Export-Memory "$file.db" -Que missing } | Should -Be NothingToExport
        Get-ErrorId { Import-Memory "$file.db" -Que a } | Should -Be InvalidFile
        Get-ErrorId { Export-Memory $spec.Path -Que a } | Should -Be InvalidFile
        Test-Path "$file.db" | Should -BeFalse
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
        (Get-Export -Exclude d)[1] | Should -BeLike 'Nothing is at d,*'
    }

    It 'refuses a pattern or a deeper key, which would be written' {
        { Get-Export -Exclude c }, { Get-Export -Exclude a* } | ForEach-Object { Get-ErrorId $_ } |
            Should -Be InvalidOption, InvalidOption
        Get-Export -Exclude b, c -Force | Should -Be '{"a":{"b":1,"c":2}}'
    }

    It 'leaves out a Memory mount, unless it is the que' {
        Set-Memory temp, token 1
        Set-Memory cache, page ([securestring]::new())
        Get-Export -Exclude a | Should -Be '{"b":["x","y","z"]}'
        Get-Export -Que temp | Should -Be '{"token":1}'
    }
}
