BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'A local time on <_>' -ForEach $SharedBrains -Skip:$IsWindows {
    It 'is the same instant in another zone, and in the hour when the clocks go back' {
        $spec = New-StoreSpec $_ ($_ -eq 'Postgres' ? @{ History = '1d' } : @{})
        $instants = '2026-10-25T00:30:00', '2026-10-25T01:30:00', '2026-12-24T16:00:00'
        Invoke-Child -Spec $spec -Launcher env, TZ=Europe/Berlin -ArgumentList $instants {
            $times = $args.ForEach{ [datetime] "${_}Z" }
            Set-Memory plain $times
            Set-Memory secret $times -Protect
            Set-Memory large (1..500).ForEach{ $times[0] }
            Export-Memory "$($env:REMEMBER_HOME)/times.db"
        }
        foreach ($zone in 'Europe/Berlin', 'America/Chicago') {
            Invoke-Child -Spec $spec -Launcher env, TZ=$zone {
                $backup = New-MemoryStore Sqlite "$($env:REMEMBER_HOME)/times.db"
                @(Get-Memory plain; Get-Memory secret; Get-Memory plain -Store $backup).ForEach{
                    "$($_.ToUniversalTime().ToString('s')) $($_.Kind)"
                }
                (Find-Memory * -Where @{ 2 = [datetime] '2026-12-24T16:00:00Z' }).Key
                (Find-Memory * -Where @{ 0 = [datetime] '2026-10-25T01:30:00Z' }).Key
                if ($spec.Brain -ne 'Yaml') {
                    (Get-MemoryHistory plain).After[1].ToUniversalTime().ToString('s')
                    Invoke-MemoryTransaction { Undo-Memory large; Set-Memory large (1..500).ForEach{ Get-Date } }
                }
            } | Should -Be @($instants.ForEach{ "$_ Local" } * 3; 'plain'; if ($spec.Brain -ne 'Yaml') { $instants[1] })
        }
    }
}

Describe 'A small disk' -Skip:(-not (Test-CanMount)) {
    BeforeEach {
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $launcher = 'unshare', '--map-root-user', '--mount', 'sh', '-c', 'mount -t tmpfs -o size=6m x "$0" && exec "$@"', $folder
    }

    It 'gets one whole backup, or keeps the old one' {
        Invoke-Child -Launcher $launcher -Spec @{ Brain = 'Memory' } -ArgumentList $folder {
            foreach ($size in 500KB, 3.5MB, 1MB) {
                Set-Memory a ('x' * $size)
                try { Export-Memory "$args/backup.db" } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
                "$((Get-ChildItem $args[0] -Force).Name)"
                Import-Memory "$args/backup.db" -Que back
                (Get-Memory back, a).Length
                Remove-Memory back
            }
        } | Should -Be backup.db, 500KB, DiskFull, backup.db, 500KB, backup.db, 1MB
    }

    It 'gets back the space of a write that was too large' {
        Invoke-Child -Launcher $launcher -Spec @{ Brain = 'Sqlite'; Path = "$folder/s.db" } {
            Set-Memory a kept
            try { Set-Memory b ('x' * 8MB) } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
            (Get-Item "$($spec.Path)-wal").Length -lt 1MB
            Invoke-MemoryLock l { Optimize-MemoryStore; Get-Memory a }
        } | Should -Be DiskFull, True, kept
    }

    It 'says what Optimize-MemoryStore has done before it failed' {
        Invoke-Child -Launcher $launcher -Spec @{ Brain = 'Sqlite'; Path = "$folder/s.db" } {
            1..4 | ForEach-Object { Set-Memory $_ ('x' * 900KB); Close-MemoryStore; Use-MemoryStore (New-MemoryStore @spec) }
            try { Optimize-MemoryStore -ClearHistory } catch { "$_" }
        } | Should -BeLike '*disk is full. Free some*The history was cleared, but*may still be in the files*'
    }

    It 'as the lower layer of an overlay keeps the writes in its log' {
        $writer = Start-Child -Spec @{ Brain = 'Sqlite'; Path = "$folder/s.db" } { Set-Memory a kept; 'set'; Start-Sleep 99 }
        $null = $writer.StandardOutput.ReadLine()
        $writer.Kill()
        $writer.WaitForExit()

        # What an overlay does when the file is first opened for writing.
        cp -p $folder/s.db $folder/copy
        mv $folder/copy $folder/s.db
        $store = New-MemoryStore Sqlite $folder/s.db -WarningAction Stop
        Set-Memory b 1 -Store $store -WarningAction Stop
        Get-Memory a -Store $store | Should -Be kept
        Close-MemoryStore $store
    }
}

Describe 'Files' {
    BeforeEach { $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)" }

    It '<Side> is not used through a link' -Skip:$IsWindows -ForEach @(
        '.s.yaml.remember-lock', '.s.yaml.remember-line', '.s.yaml.remember-new', '.s.yaml.remember-writer', 's.yaml-leases',
        '.s.yaml-leases.remember-lock', 's.db-wal', 's.db-shm', 's.db-leases' | ForEach-Object { @{ Side = $_ } }
    ) {
        $store = New-MemoryStore ($Side -match 'yaml' ? 'Yaml' : 'Sqlite') $folder/$($Side -match 'yaml' ? 's.yaml' : 's.db')
        Set-Memory a 1 -Store $store
        Close-MemoryStore $store
        Set-Content $folder/private secret
        chmod 600 $folder/private
        chmod 666 $store.Brain.Path
        $null = New-Item $folder/$Side -ItemType SymbolicLink -Target $folder/private
        try {
            $store = New-MemoryStore $store.Brain.Name $store.Brain.Path
            Invoke-MemoryLock l -Store $store -ErrorAction Stop { Set-Memory a 2 -Store $store -ErrorAction Stop }
        }
        catch { "$_" | Should -BeLike "*$Side is a link*Delete it*" }
        finally { Close-MemoryStore $store }
        "$(Get-Content $folder/private) $((Get-Item $folder/private).UnixMode)" | Should -Be 'secret -rw-------'
    }

    It 'keep their owner where there is no statx' -Skip:(-not $CanSwitchUser -or -not (Get-Command strace -ErrorAction Ignore)) {
        Set-Content $folder/s.yaml 'a: 1'
        chown 4001:4002 $folder/s.yaml
        $launcher = 'strace', '-f', '--seccomp-bpf', '-o', '/dev/null', '-e', 'trace=statx', '-e', 'inject=statx:error=EPERM'
        Invoke-Child -Launcher $launcher -Spec @{ Brain = 'Yaml'; Path = "$folder/s.yaml" } { Set-Memory a 2 }
        stat -c '%u:%g' $folder/s.yaml | Should -Be 4001:4002
    }

    It 'name the cause when a path is too long for SQLite' -Skip:$IsWindows {
        $long = Join-Path $folder ('a' * 200) ('b' * 200) ('c' * 200) s.db
        { Set-Memory a 1 -Store (New-MemoryStore Sqlite $long) } | Should -Throw '*over 504 bytes*'
    }

    It 'are StoreCorrupt if <Damage>' -Skip:(-not (Get-Command sqlite3 -ErrorAction Ignore)) -ForEach @(
        @{ Damage = 'the root lies beneath itself'; Sql = 'UPDATE node SET parent = 2, key = 1 WHERE id = 1' }
        @{ Damage = 'rows go on too deep'; Sql = 'WITH RECURSIVE n(i) AS (SELECT 10 UNION ALL SELECT i + 1 FROM n WHERE i < 50000)
            INSERT INTO node SELECT i, iif(i = 10, 2, i - 1), 0, 1, 0, 0, NULL, 0, NULL FROM n' }
    ) {
        $store = Use-TestStore @{ Brain = 'Sqlite'; Path = "$folder/s.db" }
        Set-Memory a, b 1
        sqlite3 $folder/s.db $Sql
        { Get-Memory a }, { Export-Memory $folder/x.json }, { Find-Memory '**', z } | ForEach-Object { Get-ErrorId $_ } |
            Should -Be StoreCorrupt, StoreCorrupt, StoreCorrupt
        Close-TestStore
    }

    It 'of another program may have a trigger with text in double quotes' -Skip:(-not (Get-Command sqlite3 -ErrorAction Ignore)) {
        sqlite3 $folder/o.db 'CREATE TABLE t (k, v); CREATE TABLE log (w);
            CREATE TRIGGER x AFTER INSERT ON t BEGIN INSERT INTO log VALUES ("text"); END'
        Set-Memory a 1 -Store (New-MemoryStore Flat $folder/o.db -Option @{ Table = 't'; KeyColumn = 'k'; ValueColumn = 'v' })
        sqlite3 $folder/o.db 'SELECT * FROM log' | Should -Be text
    }

    It 'named .json with <Text> say where and why' -ForEach @(
        @{ Text = '{"p": "C:\apps\New"}'; Message = 'Cannot read*column 11*backslash*' }
        @{ Text = '{p: "C:\apps"}'; Message = 'Cannot read*column 9*backslash*' }
        @{ Text = '[80 443]'; Message = '*not valid JSON*column 5: a comma*' }
    ) {
        Set-Content $folder/s.json $Text
        $said = try { Get-Memory -Store (New-MemoryStore Yaml $folder/s.json) -ErrorAction Stop 3>&1 } catch { $_ }
        "$(@($said)[0])" | Should -BeLike $Message
    }
}

Describe 'Import-Memory' {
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

    It 'warns of a part that goes to temp' {
        Set-Content $TestDrive/state.json '{ "a": 1, "temp": { "b": 2 } }'
        $store = New-MemoryStore -Name "t$(Get-Random)"
        Import-Memory $TestDrive/state.json -Store $store 3>&1 | Should -BeLike '*data for temp*lost when PowerShell ends*'
        Close-MemoryStore $store
    }
}

Describe 'On <_>' -ForEach ($Databases + 'Memory') {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain @{ History = '1d' } }
    AfterEach { Close-TestStore }

    It 'an empty pipeline warns before it empties something' {
        Set-Memory inv, web1 1
        @() | Set-Memory inv -KeyBy Name 3>&1 | Should -BeLike 'Nothing was piped*Undo-Memory inv*'
        @() | Set-Memory inv -KeyBy Name 3>&1 | Should -BeNullOrEmpty
    }

    It 'text that names no Boolean gets a warning' {
        Set-Memory usr, ann @{ enabled = $true }
        (Find-Memory usr, * -Where @{ enabled = 'disabled' } 3>&1)[0] | Should -BeLike '*with ''disabled''*counts as true*'
    }

    It 'text finds the Boolean that it names' {
        Set-Memory usr ([ordered] @{ ann = @{ enabled = $true }; bob = @{ enabled = $false }; cy = @{ enabled = $false, 5 } })
        'false', 'No', 'TRUE' | ForEach-Object { "$((Find-Memory usr, * -Where @{ enabled = $_ }).Key)" } |
            Should -Be 'bob cy', 'bob cy', 'ann'
    }

    It 'an expiry stays with its element after {<Change>}' -ForEach @(
        @{ Change = { $_[0].n++; $_ = @(@{ n = 9; token = 't' }) + $_ }; Expiring = '1' }
        @{ Change = { $_.ForEach{ $_.n++ }; $_ = $_[1, 0] }; Expiring = '1' }
        @{ Change = { $_ = @{ n = 9; token = 't' }, $_[1] }; Expiring = '' }
    ) {
        Set-Memory l @{ n = 1 }, @{ n = 2; token = 'stays' }
        Set-Memory l, 0, token t -ExpiresIn 1h
        Update-Memory l $Change
        "$((Find-Memory l, *, token | Where-Object ExpiresAt).ForEach{ $_.Que[1] })" | Should -Be $Expiring
    }

    It 'nested keys that add up to too much are refused' {
        Get-ErrorId { Set-Memory a @{ ('x' * 40000) = @{ ('y' * 40000) = 1 } } } | Should -Be LimitExceeded
    }

    It 'an item that is too deep for a queue goes to failed' {
        $deep = 1
        1..509 | ForEach-Object { $deep = @{ d = $deep } }
        $deep, 'next' | Add-Memory q, todo
        Invoke-MemoryQueue q { $_ } 3> $null | Should -Be next
        (Get-Memory q, failed, 0).Error | Should -BeLike '*levels deep*'
    }

    It 'no protected value is quoted in failed, the history or a message' {
        Set-Memory login @{ password = 'Tr0ub4dor' } -Protect
        Add-Memory q, todo a
        $block = { "trying $((Get-Memory login).password)"; throw "Bad password '$((Get-Memory login).password)'." }
        $said = Invoke-MemoryQueue q -MaxTries 1 $block 3>&1
        try { Invoke-MemoryOnce step $block 3> $null } catch { }
        try { Set-Memory s @{ Tr0ub4dor = @{ 1 = 1 } + @{ '1' = 2 } } -Protect -ErrorAction Stop } catch { $said += $_ }
        (Get-Memory q, failed, 0).Error, (Get-MemoryHistory step).Error | Should -Be (, "Bad password '(protected)'." * 2)
        "$said" | Should -BeLike '*trying (protected)*has a key twice*'
        "$said" | Should -Not -BeLike '*Tr0ub4dor*'
        try { Invoke-MemoryOnce fresh { Set-Memory token ($new = "$(New-Guid)") -Protect; throw "Bad $new" } } catch { }
        (Get-MemoryHistory fresh).Error | Should -Be 'Bad (protected)'
    }

    It 'a secret inside an object, and one with a NUL, come back' {
        $secret = [securestring]::new()
        "a`0b".ToCharArray().ForEach{ $secret.AppendChar($_) }
        Set-Memory token ([Tuple]::Create('me', $secret, [Net.NetworkCredential]::new('u', 'p', 'd'))) -Protect 3> $null
        $token = Get-Memory token
        $token.Item1, $token.Item2.Length, $token.Item3.Domain, $token.Item3.Password | Should -Be me, 3, d, p
    }
}

Describe 'The key' {
    It 'is not made if the variable is empty, and warns if it is another or can be read by others' -Skip:$IsWindows {
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $said = Invoke-Child -Spec @{ Brain = 'Memory' } -Launcher env, XDG_CONFIG_HOME=$folder, REMEMBER_KEY= {
            try { Set-Memory a 1 -Protect } catch { "$_" }
            Test-Path $env:XDG_CONFIG_HOME/RememberModule.key
            $env:REMEMBER_KEY = [Convert]::ToBase64String([byte[]] (1..32))
            Set-Memory a 1 -Protect
            Remove-Item env:REMEMBER_KEY
            Set-Content $env:XDG_CONFIG_HOME/RememberModule.key ([Convert]::ToBase64String([byte[]] (2..33)))
            chmod 644 $env:XDG_CONFIG_HOME/RememberModule.key
            Set-Memory a 2 -Protect 3>&1 | ForEach-Object Message
        }
        "$said" | Should -BeLike '*set but empty* False Other users can read*protected with another key*'
    }
}
