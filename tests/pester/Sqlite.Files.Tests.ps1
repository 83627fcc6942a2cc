BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
    $hasProgram = [bool] (Get-Command sqlite3 -ErrorAction Ignore)
}
BeforeAll {
    . $PSScriptRoot/Support.ps1

    # Opens a store anew, for one read.
    function Read-Store([string] $Path, [object[]] $Que = @()) {
        $fresh = New-MemoryStore Sqlite $Path
        try { ConvertTo-Text (Get-Memory $Que -Store $fresh) } finally { Close-MemoryStore $fresh }
    }

    function New-Backup([string] $Path, $Value = @{ from = 'backup' }) {
        $backup = New-MemoryStore Sqlite $Path
        Set-Memory @() $Value -Store $backup -Force
        Close-MemoryStore $backup
    }

    # Leaves writes in the log, as a crash does.
    function Stop-Writer([hashtable] $Spec) {
        $writer = Start-Child -Spec $Spec { Set-Memory from log; 'written'; Start-Sleep 100 }
        try { Read-Child $writer | Should -Be written } finally { $writer.Kill(); $writer.WaitForExit() }
    }
}

Describe 'A Sqlite store' {
    BeforeEach {
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $file = Join-Path $folder s.db
        $spec = @{ Brain = 'Sqlite'; Path = $file }
        $store = Use-TestStore $spec
    }
    AfterEach { Close-TestStore }

    Context 'whose folder the script reads' -Skip:$IsMacOS {
        It 'counts every write after <Name>' -Skip:(-not $hasProgram) -ForEach @(
            @{ Name = 'Select-String'; Read = { Get-ChildItem $folder | Select-String x } }
            @{ Name = 'Copy-Item'; Read = { Copy-Item $folder "$folder-copy" -Recurse -Force } }
        ) {
            1..3 | ForEach-Object {
                Update-Memory n { $_++ }
                $null = & $Read
                sqlite3 $file "UPDATE fact SET value = value + 1 WHERE key = 'n'"
            }
            (Get-Memory n), (sqlite3 $file "SELECT value FROM fact WHERE key = 'n'") | Should -Be 6, 6
        }

        It 'keeps other writers out of a transaction' {
            Set-Memory n 0
            Invoke-MemoryTransaction {
                Update-Memory n { $_++ }
                try { $null = Get-FileHash $folder/* } catch { if (-not $IsWindows) { throw } }
                Invoke-Child -Spec ($spec + @{ Option = @{ Timeout = 0.1 } }) {
                    try { Set-Memory n 100 } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
                }
            } | Should -Be StoreBusy
            Read-Store $file n | Should -Be 1
        }

        It 'keeps its log when another SQLite in the process opens and closes the file' {
            Invoke-Child -Spec $spec -ArgumentList (Join-Path $PSScriptRoot ../../artifacts/other-versions -Resolve) {
                Get-ChildItem -LiteralPath $args[0] -Filter *.dll | Where-Object Name -NE e_sqlite3.dll |
                    ForEach-Object { Add-Type -LiteralPath $_ }
                1..3 | ForEach-Object {
                    Update-Memory n { $_++ }
                    $other = [Microsoft.Data.Sqlite.SqliteConnection]::new("Data Source=$($spec.Path);Pooling=False")
                    $other.Open()
                    $command = $other.CreateCommand()
                    $command.CommandText = "UPDATE fact SET value = value + 1 WHERE key = 'n'"
                    $null = $command.ExecuteNonQuery()
                    $other.Dispose()
                }
                Get-Memory n
            } | Should -Be 6
            Get-Memory n | Should -Be 6
        }
    }

    Context 'whose file is taken away while it is open' -Skip:$IsWindows {
        BeforeEach { Set-Memory old 1 }

        It 'writes to the one that another process has made in its place' {
            Remove-Item $file
            Invoke-Child -Spec $spec { Set-Memory theirs 1 }
            Set-Memory mine 1
            Read-Store $file | Should -Be '{"theirs":1,"mine":1}'
        }

        It 'follows a link whose target is deleted, and one that is changed' {
            $null = New-Item $folder/link.db -ItemType SymbolicLink -Target $file
            Close-MemoryStore $store
            $null = Use-TestStore @{ Brain = 'Sqlite'; Path = "$folder/link.db" }
            Set-Memory a 1
            Remove-Item $file
            Set-Memory b 2
            $null = New-Item $folder/link.db -ItemType SymbolicLink -Target $folder/next.db -Force
            Set-Memory c 3
            (Read-Store $file), (Read-Store $folder/next.db) | Should -Be '{"b":2}', '{"c":3}'
        }

        It 'leaves a renamed file whole, when <_> is the first to notice' -ForEach 'it', 'another' -Skip:$IsMacOS {
            Move-Item $file $folder/moved.db
            if ($_ -eq 'another') { New-Backup $file @{ new = 0 } }
            Set-Memory new 1
            (Read-Store $file), (Read-Store $folder/moved.db) | Should -Be '{"new":1}', '{"old":1}'
        }

        It 'does not damage a renamed file that has been written under its new name' {
            Close-MemoryStore $store
            $null = Use-TestStore $spec
            Set-Memory old (1..2000)
            Move-Item $file $folder/moved.db
            $moved = New-MemoryStore Sqlite $folder/moved.db
            Set-Memory old 2 -Store $moved
            Set-Memory new 1
            Close-MemoryStore $moved
            Read-Store $folder/moved.db | Should -Be '{"old":2}'
            (Get-Item $folder/moved.db).Length | Should -BeLessThan 50KB
        }

        It 'goes on with a backup that is moved in, when <_> is the first to notice' -ForEach 'it', 'another' {
            New-Backup $folder/backup.db
            Move-Item $folder/backup.db $file -Force
            if ($_ -eq 'another') { Read-Store $file 3> $null | Should -Be '{"from":"backup"}' }
            Set-Memory new 1 3> $null
            Close-MemoryStore $store
            Read-Store $file | Should -Be '{"from":"backup","new":1}'
            $null = Use-TestStore
        }

        It 'fails the transaction that was under way' {
            New-Backup $folder/backup.db
            Get-ErrorId { Invoke-MemoryTransaction { Set-Memory new 1; Move-Item $folder/backup.db $file -Force } } |
                Should -Be StoreUnavailable
            Read-Store $file 3> $null | Should -Be '{"from":"backup"}'
        }

        It 'keeps its writes when <_> is deleted' -ForEach '*-wal', '*-shm', '*-*' {
            Remove-Item $folder/$_
            Set-Memory new 1
            Read-Store $file | Should -Be '{"old":1,"new":1}'
        }

        It 'acknowledges no write once a copy over the file has damaged it' {
            New-Backup $folder/backup.db @{ list = 1..2000 }
            Set-Memory map @{ list = 1..3000 }
            Close-MemoryStore $store
            $null = Use-TestStore $spec
            Set-Memory old 2
            Copy-Item $folder/backup.db $file -Force
            1..2 | ForEach-Object { Get-ErrorId { Set-Memory new 1 } } | Should -Be StoreCorrupt, StoreCorrupt
        }

        It 'says nothing of a checkpoint, or of a file that is touched' {
            1..3 | ForEach-Object { Set-Memory large ("$_" * 5MB) 3>&1 } | Should -BeNullOrEmpty
            Set-Memory a 1
            (Get-Item $file).LastWriteTime = '2020-01-01'
            @(Set-Memory a 2 3>&1; Set-Memory a 3 3>&1) | Should -BeNullOrEmpty
            Get-Memory a | Should -Be 3
        }
    }

    Context 'whose writer was killed' {
        BeforeEach { Stop-Writer $spec }

        It 'keeps a log that was set aside before' -Skip:$IsWindows {
            Set-Content "$file-wal.old" earlier
            New-Backup $folder/backup.db
            Move-Item $folder/backup.db $file -Force
            "$(Read-Store $file 3>&1)" | Should -BeLike '*s.db-wal.old2*'
            Get-Content "$file-wal.old" | Should -Be earlier
        }

        It 'does not replay its log onto a backup, and keeps the log aside' -Skip:$IsWindows {
            New-Backup $folder/backup.db
            Move-Item $file $folder/earlier.db
            Copy-Item $folder/backup.db $file
            $warning, $read = Read-Store $file 3>&1
            $read | Should -Be '{"from":"backup"}'
            "$warning" | Should -BeLike '*s.db-wal.old*'

            Move-Item "$file-wal.old" $folder/earlier.db-wal
            Read-Store $folder/earlier.db | Should -Be '{"from":"log"}'
        }

        It 'starts afresh when the file alone is deleted' {
            Remove-Item $file
            Set-Memory new 1
            Read-Store $file | Should -Be '{"new":1}'
        }

        It 'replays its log in a copy of the folder, with all attributes' -Skip:$IsWindows {
            cp -a $folder "$folder-copy"
            (Read-Store "$folder-copy/s.db"), (Read-Store $file) | Should -Be '{"from":"log"}', '{"from":"log"}'
        }
    }

    Context 'with a zeroed page in <Page>' -Skip:(-not $hasProgram) -ForEach @(
        @{ Page = 'the root of the store'; Where = "name = 'fact' AND pagetype = 'leaf' ORDER BY path"; Least = 15 }
        @{ Page = 'later facts'; Where = "name = 'fact' AND pagetype = 'leaf' ORDER BY path DESC"; Least = 15 }
        @{ Page = 'the index'; Where = "name = 'node_child'"; Least = 20 }
        @{ Page = 'the settings'; Where = "name = 'setting'"; Least = 20 }
    ) {
        BeforeEach {
            1..20 | ForEach-Object { Set-Memory "k$_" @{ list = 1, ('x' * 900), 3 } }
            Close-MemoryStore $store
            $null = Use-TestStore
            $bytes = [IO.File]::ReadAllBytes($file)
            [array]::Clear($bytes, ([int] (sqlite3 $file "SELECT pageno FROM dbstat WHERE $Where LIMIT 1") - 1) * 4096, 4096)
            [IO.File]::WriteAllBytes("$folder/damaged.db", $bytes)
            $manual = Get-Content -LiteralPath $PSScriptRoot/../../docs/guarantees.md -Raw
            $section = $manual.Split('# Recover a damaged store')[1]
            $steps = [regex]::Matches($section, '(?s)```powershell(.*?)```').ForEach{ $_.Groups[1].Value }
            Push-Location $folder
        }
        AfterEach { Pop-Location }

        It 'leads to the manual, whose steps with <Command> save the rest' -ForEach @(
            @{ Command = '.recover'; Step = 0 }, @{ Command = '.clone'; Step = 1 }
        ) {
            { Read-Store damaged.db } | Should -Throw "*$Command*Recover a damaged store*docs/guarantees.md*"
            if ($Command -eq '.recover' -and (sqlite3 $file .recover 2>&1 | Select-Object -Last 1) -ne 'COMMIT;') {
                Set-ItResult -Skipped -Because 'this sqlite3 was built without it'
            }

            $null = & ([scriptblock]::Create($steps[$Step] + $steps[2])) 2>&1
            $saved = Read-Store repaired.db | ConvertFrom-Json -AsHashtable
            $saved.Values.Where{ $_.list.Count -eq 3 }.Count | Should -BeIn ($Least..20)
            sqlite3 repaired.db 'PRAGMA integrity_check' | Should -Be ok
        }
    }

    It 'that is never closed frees its descriptors, and its PSPath goes on working' -Skip:(-not $IsLinux) {
        Set-Memory a kept
        Invoke-Child -ArgumentList $file {
            $file = $args[0]
            $paths = 1..200 | ForEach-Object { (Get-MemoryItem -Store (New-MemoryStore Sqlite $file)).PSPath }
            [GC]::Collect()
            [GC]::WaitForPendingFinalizers()
            @((Get-ChildItem /proc/self/fd).LinkTarget -eq $file).Count -lt 5
            Get-Content -LiteralPath $paths[0]
        } | Should -Be True, kept
    }
}

Describe 'The files of a store' {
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
        @{ Damage = 'the root lies beneath itself'; Sql = 'UPDATE fact SET parent = 2, key = 1 WHERE id = 1' }
        @{ Damage = 'rows go on too deep'; Sql = 'WITH RECURSIVE n(i) AS (SELECT 10 UNION ALL SELECT i + 1 FROM n WHERE i < 50000)
            INSERT INTO fact SELECT i, iif(i = 10, 2, i - 1), 0, 1, 0, 0, NULL, 0, NULL FROM n' }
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
}
