BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Import-Memory' {
    BeforeEach {
        $null = Use-TestStore
        $file = "$TestDrive/it's $(New-Guid)"
    }
    AfterEach { Close-TestStore }

    It 'reads JSON with comments' {
        Set-Content -LiteralPath "$file.jsonc" '{', '  // the port', '  "port": /* open */ 80,', '}'
        Import-Memory "$file.jsonc"
        ConvertTo-Text (Get-Memory) | Should -Be '{"port":80}'
    }

    It 'decodes <Extension> as every other text file' -ForEach @(
        @{ Extension = '.json'; Text = '{{"a": "{0}"}}' }
        @{ Extension = '.psd1'; Text = "@{{ a = '{0}' }}" }
        @{ Extension = '.yaml'; Text = 'a: {0}' }
    ) {
        $path = "$file$Extension"
        $forms = @{ Saved = 65001; Word = 'Zoë €' }, @{ Saved = 1200; Word = '日本'; Named = @{ Encoding = 'unicode' } },
            @{ Saved = 1252; Word = 'Zoë €'; Named = @{ Encoding = 'windows-1252' } },
            @{ Saved = 1251; Word = 'Київ'; Named = @{ Encoding = 1251 } },
            @{ Saved = 932; Word = '表ソ'; Named = @{ Encoding = 'shift_jis' } },
            @{ Saved = 866; Word = 'да'; Named = @{ Encoding = Write-Output ([Text.Encoding]::GetEncoding(866)) } }
        foreach ($form in $forms) {
            $encoding, $named = [Text.Encoding]::GetEncoding($form.Saved), ($form['Named'] ?? @{})
            foreach ($mark in @(), $encoding.GetPreamble()) {
                [IO.File]::WriteAllBytes($path, [byte[]] ($mark + $encoding.GetBytes($Text -f $form.Word)))
                Import-Memory $path -Force @named 3>&1 | Should -BeNullOrEmpty
                Get-Memory a | Should -BeExactly $form.Word
            }
        }
        [IO.File]::WriteAllText($path, $Text -f '日本', [Text.Encoding]::BigEndianUnicode)
        Import-Memory $path -Force
        Get-Memory a | Should -BeExactly '日本'

        foreach ($codePage in 1251, 1200) {
            [IO.File]::WriteAllBytes($path, [Text.Encoding]::GetEncoding($codePage).GetBytes($Text -f 'Київ'))
            { Import-Memory $path -Force -ErrorAction Stop } | Should -Throw '*-Encoding*'
        }
    }

    It 'does not quote the rest of the file for a misspelt word' {
        Set-Content -LiteralPath "$file.json" '{ "purge": fasle, "pw": "hunter2" }'
        $message = try { Import-Memory "$file.json" -ErrorAction Stop } catch { "$_" }
        $message | Should -BeLike "*line 1*'false'*"
        $message | Should -Not -BeLike '*hunter2*'
    }

    It 'reads dates as ConvertFrom-Json does with -DateKind <_>' -Skip:($PSVersionTable.PSVersion -lt '7.5') -ForEach @(
        'Default', 'Local', 'Utc', 'Offset', 'String'
    ) {
        $json = '["2024-01-02T03:04:05", "2024-07-02T03:04:05.1234567Z", "2024-01-02T03:04:05.5+05:30",
            "2024-01-02T03:04:05-0800", "\/Date(1704164645000)\/", "\/Date(-1000)\/", "\/Date(1704164645000-0330)\/",
            "2024-01-02", "2024-13-02T03:04:05", "2024-01-02T03:04:05 on"]'
        Set-Content -LiteralPath "$file.json" $json
        Import-Memory "$file.json" dates -DateKind $_ 3>&1 | Should -BeNullOrEmpty
        $describe = { $_ -is [string] ? "text $_" : "$($_.GetType().Name) $($_.ToString('o'))" }
        Get-Memory dates | ForEach-Object $describe | Should -Be (ConvertFrom-Json $json -DateKind $_ | ForEach-Object $describe)
    }

    It 'keeps dates as text without -DateKind, and warns once' {
        Set-Content -LiteralPath "$file.json" '{"a": "\/Date(0)\/", "b": ["2024-01-02T03:04:05Z"]}'
        $warnings = @(Import-Memory "$file.json" 3>&1)
        $warnings.Count | Should -Be 1
        $warnings[0] | Should -BeLike '*-DateKind*'
        Get-Memory b, 0 | Should -BeOfType string
    }

    It 'refuses <Name>' -ForEach @(
        @{ Name = 'an unknown encoding'; Extension = '.json'; Given = @{ Encoding = 'klingon' } }
        @{ Name = '-Encoding for a database'; Extension = '.db'; Given = @{ Encoding = 'utf8' } }
        @{ Name = '-DateKind for YAML'; Extension = '.yaml'; Given = @{ DateKind = 'Utc' } }
    ) {
        Set-Content -LiteralPath "$file$Extension" '{}'
        Get-ErrorId { Import-Memory "$file$Extension" @Given } | Should -Be InvalidOption
    }

    It 'gives a pipeline that works for <Extension>' -ForEach @(
        @{ Extension = '.csv'; Export = 'Export-Csv' }
        @{ Extension = '.clixml'; Export = 'Export-Clixml' }
        @{ Extension = '.xml'; Export = 'Export-Clixml' }
    ) {
        [pscustomobject] @{ name = 'a' }, [pscustomobject] @{ name = 'b' } | & $Export -LiteralPath "$file$Extension"
        Import-Memory "$file$Extension" my, 'host list' -ErrorVariable failure -ErrorAction SilentlyContinue
        & ([scriptblock]::Create($failure[0].Exception.Message.Split('`')[1]))
        (Get-Memory my, 'host list').name | Should -Be a, b
    }
}

Describe 'An import over other values' {
    BeforeEach { $null = Use-TestStore; Set-Memory config @{ port = 80 } }
    AfterEach { Close-TestStore }

    It 'of <Name> with <Text> is <Id>' -ForEach @(
        @{ Name = 'x.yaml'; Text = 'port:81'; Id = 'NotAMap'; Message = '*a colon and then a space*-Force*' }
        @{ Name = 'x.json'; Text = '[1]'; Id = 'NotAMap'; Message = '*a list*' }
        @{ Name = 'x.json'; Text = 'null'; Id = 'NotAMap'; Message = '*-Force*' }
        @{ Name = 'x.yaml'; Text = '# port: 81'; Id = 'InvalidFile'; Message = '*only comments*' }
        @{ Name = 'x.env'; Text = 'PORT=81'; Id = 'InvalidFile'; Message = '*ConvertFrom-StringData*' }
        @{ Name = 'x.yaml'; Text = "``````yaml`nport: 81`n``````"; Id = 'YamlInvalid'; Message = '*Markdown fence*' }
        @{ Name = 'x.json'; Text = "``````json`n{}`n``````"; Id = 'InvalidFile'; Message = '*Markdown fence*' }
    ) {
        Set-Content $TestDrive/$Name $Text
        { Import-Memory $TestDrive/$Name -Que config -Merge -ErrorAction Stop } | Should -Throw $Message -ErrorId "$Id,*"
        Get-Memory config, port | Should -Be 80
    }

    It 'refuses a plain copy of a new, open store' -Skip:$IsWindows {
        $open = New-MemoryStore Sqlite $TestDrive/open.db
        Set-Memory a 1 -Store $open
        cp $TestDrive/open.db $TestDrive/bak.db
        { Import-Memory $TestDrive/bak.db -Force -ErrorAction Stop } | Should -Throw '*no tables*-wal*' -ErrorId 'InvalidFile,*'
        Get-Memory config, port | Should -Be 80
        Close-MemoryStore $open
    }

    It 'needs -Force for a part that goes to temp' {
        Set-Content $TestDrive/state.json '{ "a": 1, "temp": { "b": 2 } }'
        $store = New-MemoryStore -Name "t$(Get-Random)"
        { Import-Memory $TestDrive/state.json -Store $store -ErrorAction Stop } | Should -Throw '*data for temp*-Force*'
        Test-Memory a -Store $store | Should -BeFalse
        Import-Memory $TestDrive/state.json -Store $store -Force
        Get-Memory temp, b -Store $store | Should -Be 2
        Close-MemoryStore $store
    }
}
