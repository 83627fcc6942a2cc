BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Any key on the drive, with <_>' -ForEach $AllBrains {
    BeforeAll {
        $null = Use-TestStore $_
        $random = [Random]::new(3)
        $parts = '/', '\', '*', '?', '[', ']', '.', '..', ':', '::', '%', '%2F', '%empty', '`', ' ', '~', '-', '$', "'", '"',
        "`n", "`0", "`e", "`u{202E}", 'a', 'b', '0', 'é', 'ключ', '鍵', '😀', 'Memory:', 'store-'
        $made = 1..40 | ForEach-Object { -join (0..$random.Next(4) | ForEach-Object { $parts[$random.Next($parts.Count)] }) }
        $keys = [Collections.Generic.HashSet[string]]::new(
            [string[]] ($parts + $made + '', 'host.example.test', 'C:\logs\a[1].txt', '50%_', "it's", 'https://example.test/a?b'),
            [StringComparer]::OrdinalIgnoreCase)
        function Get-Numbered([scriptblock] $Value) {
            $map = [Collections.Specialized.OrderedDictionary]::new([StringComparer]::Ordinal)
            foreach ($key in $keys) { $map.Add($key, (& $Value $map.get_Count() $key)) }
            $map
        }
    }
    AfterAll { Close-TestStore }

    It 'is read, copied and removed through its PSPath, and no other key is' {
        Set-Memory keys (Get-Numbered { $args[0] })
        $null = New-Item Memory:\copies -ItemType Directory
        $items = Get-ChildItem Memory:\keys
        $items.Count | Should -Be $keys.Count
        $done = 0
        foreach ($item in $items) {
            $how = @{ ('Path', 'LiteralPath')[$done % 2] = $item.PSPath }
            $read = Get-Content @how
            Copy-Item @how -Destination Memory:\copies
            Remove-Item @how
            $done++
            $state = $read, (Get-Memory copies, $item.Key), (Test-Memory keys, $item.Key),
            (Get-Memory keys).get_Count(), (Get-Memory copies).get_Count()
            "$state" | Should -Be "$($done - 1) $($done - 1) False $($keys.Count - $done) $done" -Because $item.PSChildName
        }
    }

    It 'can be gone into by its name, from where its children are found' {
        Set-Memory maps (Get-Numbered { @{ $args[1] = $args[0] } })
        Push-Location Memory:\maps
        try {
            $found = foreach ($name in Get-ChildItem -Name) {
                Set-Location ".\$name"
                Get-Content $name
                Set-Location ..
            }
            "$found" | Should -Be "$(0..($keys.Count - 1))"
            "$(Get-Content *\*)" | Should -Be "$found"
        }
        finally { Pop-Location }
    }
}

Describe 'A name typed by hand' {
    BeforeEach { $null = Use-TestStore Memory @{ CaseSensitive = $true } }
    AfterEach { Close-TestStore }

    It 'may have a percent sign or colon that cannot be mistaken' {
        Set-Content Memory:\at\50%, Memory:\at\12:30, Memory:\at\a%2fb 1
        (Get-Memory at).Keys | Should -Be '50%', '12:30', 'a/b'
    }

    It 'keeps its case where the store does' {
        Set-Content Memory:\a 1
        Set-Content Memory:\A 2
        Get-ErrorId { Rename-Item Memory:\a A } | Should -Be ItemExists
        Remove-Item Memory:\A
        ConvertTo-Text (Get-Memory) | Should -BeExactly '{"a":1}'
    }
}
