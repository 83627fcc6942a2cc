BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

# The file is never made again: it stands for the stores that users already have.
Describe 'A store file of format version 1' {
    BeforeEach {
        $spec = New-StoreSpec Sqlite
        Copy-Item -LiteralPath $PSScriptRoot/../fixtures/format-1.db $spec.Path -ErrorAction Stop
        $store = Use-TestStore $spec
    }
    AfterEach { Close-TestStore }

    It 'gives back every scalar, with its type and in its order' {
        Get-MemoryItem scalars | Where-Object Key -NotIn null, text, empty, nul, half | ForEach-Object {
            $value = $_.Value
            $text = if ($value -is [datetime]) { "$($value.Ticks) $($value.Kind)" }
            elseif ($value -is [datetimeoffset] -or $value -is [timeonly] -or $value -is [dateonly]) { $value.ToString('O') }
            elseif ($value -is [double]) { $value.ToString('R', [cultureinfo]::InvariantCulture) }
            else { "$value" }
            "$($_.Key) $($value.GetType().Name) $text"
        } | Should -BeExactly @(
            'true Boolean True'
            'char Char x'
            'sbyte SByte -128'
            'byte Byte 255'
            'int16 Int16 -32768'
            'uint16 UInt16 65535'
            'int32 Int32 -2147483648'
            'uint32 UInt32 4294967295'
            'int64 Int64 -9223372036854775808'
            'uint64 UInt64 18446744073709551615'
            'int128 Int128 -170141183460469231731687303715884105728'
            'uint128 UInt128 340282366920938463463374607431768211455'
            'nint IntPtr -7'
            'nuint UIntPtr 7'
            'bigint BigInteger -80153343160247310515380886994816022539378033762994852007501964604841680190743'
            'float16 Half 65500'
            'single Single 0.1'
            'double Double 0.30000000000000004'
            'nan Double NaN'
            'decimal Decimal 1.10'
            'bytes Byte[] 0 255'
            'guid Guid 0f8fad5b-d9cb-469f-a165-70867728950e'
            'utc DateTime 638000000000000001 Utc'
            'local DateTime 638000000000000001 Local'
            'unspecified DateTime 638000000000000001 Unspecified'
            'offset DateTimeOffset 2022-09-28T22:13:20.0000001-03:30'
            'span TimeSpan -10675199.02:48:05.4775808'
            'date DateOnly 9999-12-31'
            'time TimeOnly 23:59:59.9999999'
            'version Version 1.10'
            'uri Uri https://example.test/a#b')
    }

    It 'gives back null, and text to the last code unit' {
        Test-Memory scalars, null | Should -BeTrue
        $null -eq (Get-Memory scalars, null) | Should -BeTrue
        'text', 'empty', 'nul', 'half' |
            ForEach-Object { (Get-Memory scalars, $_).ToCharArray().ForEach{ '{0:X}' -f [int] $_ } -join ' ' } |
            Should -Be 'E9 D A D83D DE00', '', '61 0 62', 'D83D'
    }

    It 'gives back containers, keys and deadlines' {
        (Get-MemoryItem).Key | Should -BeExactly scalars, containers, keys, queue, deadlines
        ConvertTo-Text (Get-Memory containers) | Should -BeExactly '{"map":{},"list":[],"nested":[[1]],"object":{"z":1,"a":2}}'
        (Get-Memory containers, object).PSTypeNames[0] | Should -BeExactly Example.Job
        ConvertTo-Text (Get-Memory keys) |
            Should -BeExactly "{`"`":0,`"MiXed`":5,`"straße`":6,`"a\u0000b`":3,`"$('long' * 100)`":400}"
        '', 'mixed', 'STRAßE', "A`0B", ('LONG' * 100) | ForEach-Object { Get-Memory keys, $_ } | Should -Be 0, 5, 6, 3, 400
        Get-Memory queue, 0 | Should -Be 2
        ConvertTo-Text (Get-Memory deadlines) | Should -BeExactly '{"later":{"beneath":1}}'
        (Get-MemoryItem deadlines, later).ExpiresAt.ToUniversalTime().ToString('O') | Should -Be '2999-01-02T03:04:05.0000001Z'
    }

    It 'takes writes, and keeps the rest' {
        $before = Get-Exact $store
        Add-Memory queue 4
        Pop-Memory queue -First | Should -Be 2
        Update-Memory keys, MIXED { $_++ }
        Set-Memory deadlines, past again
        Close-MemoryStore

        $store = Use-TestStore $spec
        (Compare-Object $before (Get-Exact $store) | Where-Object SideIndicator -EQ '=>').InputObject.Trim() |
            Should -BeExactly 'keys/MiXed [System.Int32] 6', 'queue/0 [System.Int32] 3', 'queue/1 [System.Int32] 4',
            'deadlines/past [System.String] again'
    }
}

Describe 'A store that release <_> wrote' -ForEach '1.1', '1.2' {
    BeforeEach {
        $spec = New-StoreSpec Sqlite
        Copy-Item -LiteralPath $PSScriptRoot/../fixtures/release-$_.db $spec.Path -ErrorAction Stop
        $null = Use-TestStore $spec
    }
    AfterEach { Close-TestStore }

    It 'has its secret, before and after the first write' {
        (Get-Memory login -ErrorAction Stop).password | Should -BeExactly hunter2
        Set-Memory other 1 -ErrorAction Stop
        (Get-Memory login -ErrorAction Stop).password | Should -BeExactly hunter2
    }

    It 'has its history' {
        @(Get-MemoryHistory host -ErrorAction Stop).Count | Should -Be 4
        1..2 | ForEach-Object { Undo-Memory host -ErrorAction Stop }
        ConvertTo-Text (Get-Memory host) |
            Should -BeExactly '{"web1":{"os":"linux","port":80,"tags":["a","b"]},"web2":{"os":"windows","port":81,"tags":[]}}'
    }

    It 'has its queue, and its finished steps' {
        Invoke-MemoryQueue scan -RetryFailed { $_ } -ErrorAction Stop | Sort-Object | Should -Be 2, 4
        Invoke-MemoryOnce done { 'again' } -ErrorAction Stop | Should -Be result
        Invoke-MemoryOnce deploy, fetch { 'again' } -ErrorAction Stop | Should -Be 1
    }
}

Describe 'The migration of a Sqlite store' {
    BeforeAll {
        $fixture = Convert-Path $PSScriptRoot/../fixtures/release-1.2.db
        function Assert-Unchanged { (Get-FileHash $spec.Path).Hash | Should -Be (Get-FileHash $fixture).Hash }
    }
    BeforeEach {
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $spec = @{ Brain = 'Sqlite'; Path = Join-Path $folder s.db }
        Copy-Item -LiteralPath $fixture $spec.Path
    }

    It 'resumes an unfinished step' {
        $null = Use-TestStore $spec
        try { Invoke-MemoryOnce deploy { (Invoke-MemoryOnce deploy, fetch { 2 }) + 10 } | Should -Be 11 }
        finally { Close-TestStore }
    }

    It 'is not started by a search, a look at the past, a backup or an import of the file' {
        $mounts = ($spec + @{ Que = @() }), @{ Que = 'config'; Brain = 'Yaml'; Path = "$folder/c.yaml" }
        $store = New-MemoryStore Hybrid -Mount $mounts
        $copy = New-MemoryStore Memory
        $ErrorActionPreference = 'Stop'
        (Find-Memory host, * -Where @{ os = 'linux' } -Store $store).Key | Should -Be web1
        Get-Memory host, web1, port -At (Get-MemoryHistory host, web1 -Store $store)[-1].Time -Store $store | Should -Be 80
        Export-Memory $folder/backup.db -Store $store
        Import-Memory $spec.Path -Store $copy
        Close-MemoryStore $store

        Get-Memory host, web1, port -Store $copy | Should -Be 443
        Assert-Unchanged
    }

    It 'leaves a file that may only be read as it is' -Skip:(-not $CanSwitchUser) {
        chmod 644 $spec.Path
        Invoke-Child -Spec $spec -Launcher (Get-UserLauncher 61001 61001) {
            try { Set-Memory a 1 } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
            Get-Memory host, web1, port
        } | Should -Be StoreNotWritable, 443
        Assert-Unchanged
    }

    It 'may be started by six processes at once' {
        $children = foreach ($number in 1..6) {
            Start-Child -Spec $spec {
                [Console]::WriteLine((Get-Memory host, web1, port))
                $null = [Console]::ReadLine()
                Update-Memory host, web1 { $_.port++ }
            }
        }
        $children | Read-Child | Should -Be (@(443) * 6)
        $children.ForEach{ $_.StandardInput.WriteLine() }
        Receive-Child $children

        Invoke-Child -Spec $spec { Get-Memory host, web1, port } | Should -Be 449
    }

    It 'that meets a full disk changes nothing, and works when there is room' -Skip:(-not (Test-CanMount)) {
        $mountTiny = 'mount -t tmpfs -o size=512k tiny "$0" && cp "$1" "$0/s.db" && shift && exec "$@"'
        $launcher = 'unshare', '--map-root-user', '--mount', 'sh', '-c', $mountTiny, $folder, $fixture
        Invoke-Child -Spec $spec -Launcher $launcher {
            $null = Get-Memory host
            sh -c 'cat /dev/zero >> "$0" 2> /dev/null' "$($spec.Path).filler"
            try { Set-Memory a lost } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
            Get-Memory host, web1, port
            Remove-Item "$($spec.Path).filler"
            Set-Memory a new -PassThru
        } | Should -Be DiskFull, 443, new
    }
}
