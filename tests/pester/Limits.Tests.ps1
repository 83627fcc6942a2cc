BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Every way of writing' {
    BeforeEach {
        $store = Use-TestStore Sqlite
        $file = "$TestDrive/$(New-Guid)"
    }
    AfterEach { Close-TestStore }

    It 'refuses keys that differ only in case, by <_>' -ForEach 'Copy-Item', 'COPY_ONTO' {
        $exact = New-MemoryStore Memory -Option @{ CaseSensitive = $true }
        Set-Memory m, in, key 1 -Store $exact
        Set-Memory m, in, KEY 2 -Store $exact
        Set-Memory m, in, own 3
        $copy = $_ -eq 'Copy-Item' ? { Get-MemoryItem -Store $exact | Copy-Item -Destination Memory:/ -Force } :
            { (Get-MemoryHive m -Store $exact).COPY_ONTO((Get-MemoryHive m)) }
        Get-ErrorId $copy | Should -Be DuplicateKey
        ConvertTo-Text (Get-Memory m) | Should -Be '{"in":{"own":3}}'
    }

    It 'holds an import of <Name> to the limits' -ForEach @(
        @{ Name = 'a long key'; Extension = '.json'; Text = { '{"' + 'k' * 70000 + '": 1}' } }
        @{ Name = 'deep JSON'; Extension = '.json'; Text = { '[' * 100000 + ']' * 100000 } }
        @{ Name = 'a deep data file'; Extension = '.psd1'; Text = { '@{a=' * 7000 + '1' + '}' * 7000 } }
        @{
            Name = 'aliases of long text'; Extension = '.yaml'
            Text = { "a: &a $('x' * 40000)`nb: &b [$('*a,' * 100)]`nc: [$('*b,' * 110)]" }
        }
    ) {
        Set-Content "$file$Extension" (& $Text)
        Set-Memory m, own 1
        Get-ErrorId { Import-Memory "$file$Extension" -Que m } | Should -Be LimitExceeded
        Get-ErrorId { Import-Memory "$file$Extension" -Que m -Merge } | Should -Be LimitExceeded
        ConvertTo-Text (Get-Memory) | Should -Be '{"m":{"own":1}}'
    }

    It 'takes brackets in the text and comments of a data file for text' {
        Set-Content "$file.psd1" ("@{ a = '" + '(' * 2000 + "' # " + '{' * 2000 + "`n}")
        Import-Memory "$file.psd1"
        (Get-Memory a).Length | Should -Be 2000
    }

    It 'refuses a JSON file of gigabytes without reading it' {
        $stream = [IO.File]::Create("$file.json")
        try { $stream.SetLength(1.1GB) } finally { $stream.Dispose() }
        Get-ErrorId { Import-Memory "$file.json" } | Should -Be LimitExceeded
        Remove-Item "$file.json"
    }

    It 'stops what pipes to <_> once a limit is passed' -ForEach 'Set-Memory', 'Add-Memory' {
        $made = [Collections.Generic.List[int]]::new()
        $large = 'x' * 40MB
        1..100 | ForEach-Object { $made.Add($_); $large } | & $_ x -ErrorAction SilentlyContinue -ErrorVariable failed
        $made.Count | Should -Be 8
        $failed[0].FullyQualifiedErrorId | Should -BeLike 'LimitExceeded*'
        Test-Memory x | Should -BeFalse
    }

    It 'spells out an escape that an error quotes' {
        Set-Content "$file.psd1" "@{ a = x`e[31m }"
        $message = try { Import-Memory "$file.psd1" -ErrorAction Stop } catch { $_.Exception.Message }
        $message | Should -BeLike '*``e*'
        $message.Contains("`e") | Should -BeFalse
    }

    It 'removes no element that only looks like a part of the chosen one' {
        Set-Memory list @{ job = 'a'; done = $true }, @{ job = 'a' }
        $chosen = Get-MemoryItem list | Where-Object { $_.Value.done }
        $null = Pop-Memory list -First
        Get-ErrorId { $chosen | Remove-Memory } | Should -Be ListChanged
        Get-Memory list, 0, job | Should -Be a
    }
}
