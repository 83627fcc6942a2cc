BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1

    # Root passes every permission check unless it gives that power up.
    $powers = '-dac_override,-dac_read_search'
    $unprivileged = if ($IsLinux -and (id -u) -eq 0) { 'setpriv', "--bounding-set=$powers", "--inh-caps=$powers" }
}

Describe 'Faults of a <Brain> file' -ForEach @{ Brain = 'Sqlite'; File = 's.db' }, @{ Brain = 'Yaml'; File = 's.yaml' } {
    BeforeEach { $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)" }

    It 'in a read-only folder can be read, and a write gets a clear error' -Skip:$IsWindows {
        $store = New-MemoryStore $Brain $folder/$File
        Set-Memory a kept -Store $store
        Close-MemoryStore $store
        chmod a-w $folder
        try {
            Invoke-Child -Launcher $unprivileged -Spec @{ Brain = $Brain; Path = "$folder/$File" } {
                try { Set-Memory a lost } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
                try { Set-Memory a 1 -Store (New-MemoryStore $spec.Brain "$($spec.Path).new") }
                catch { $_.FullyQualifiedErrorId.Split(',')[0] }
                Get-Memory a
            } | Should -Be StoreNotWritable, StoreNotWritable, kept
        }
        finally { chmod u+w $folder }
    }

    It 'that may not be read is an error, without waiting for the timeout' -Skip:$IsWindows {
        $null = New-Item $folder/$File
        chmod 000 $folder/$File
        Invoke-Child -Launcher $unprivileged -ArgumentList $Brain, "$folder/$File" {
            try { Get-Memory -Store (New-MemoryStore @args -Option @{ Timeout = '1:00:00' }) }
            catch { $_.FullyQualifiedErrorId.Split(',')[0] }
        } | Should -Be StoreUnavailable
    }

    It 'on a full disk keeps what it had, and works again when there is room' -Skip:(-not (Test-CanMount)) {
        $mountTiny = 'mount -t tmpfs -o size=512k tiny "$0" && exec "$@"'
        $launcher = 'unshare', '--map-root-user', '--mount', 'sh', '-c', $mountTiny, $folder
        Invoke-Child -Launcher $launcher -Spec @{ Brain = $Brain; Path = "$folder/$File" } {
            function Test-Write($value) { try { Set-Memory a $value } catch { $_.FullyQualifiedErrorId.Split(',')[0] } }
            Set-Memory a kept
            Close-MemoryStore
            sh -c 'cat /dev/zero >> "$0" 2> /dev/null' "$($spec.Path).filler"
            Use-MemoryStore (New-MemoryStore @spec)
            Test-Write lost
            Get-Memory a
            Remove-Item "$($spec.Path).filler"
            Test-Write ('x' * 1MB)
            Get-Memory a
            Set-Memory a new -PassThru
        } | Should -Be DiskFull, kept, DiskFull, kept, new
    }
}

Describe 'An export' {
    BeforeEach { $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)" }

    It 'of a whole store works from a read-only folder' -Skip:$IsWindows {
        Invoke-Child -ArgumentList $folder { $env:REMEMBER_HOME = $args[0]; Set-Memory a 1; Set-Memory config, b 2 }
        chmod a-w $folder
        try {
            Invoke-Child -Launcher $unprivileged -ArgumentList $folder {
                $env:REMEMBER_HOME = $args[0]
                Export-Memory "$args.json"
            }
        }
        finally { chmod u+w $folder }
        (Get-Content "$folder.json") -join '' -replace ' ' | Should -Be '{"a":1,"config":{"b":2}}'
    }

    It 'that fills the disk leaves no file, or a whole one' -Skip:(-not (Test-CanMount)) {
        $mountTiny = 'mount -t tmpfs -o size=512k tiny "$0" && exec "$@"'
        $launcher = 'unshare', '--map-root-user', '--mount', 'sh', '-c', $mountTiny, $folder
        Invoke-Child -Launcher $launcher -Spec @{ Brain = 'Memory' } -ArgumentList $folder {
            # The first does not fit in the log. The second does, but not in the file as well.
            foreach ($size in 1MB, 300KB) {
                Set-Memory a ('x' * $size)
                try { Export-Memory "$args/backup.db" } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
                @(Get-ChildItem $args[0] -Force).Count
            }
        } | Should -Be DiskFull, 0, DiskFull, 0
    }
}

Describe 'A Save() that fails after its transaction has committed' {
    It 'says what was stored, and frees the locks' {
        $store = Use-TestStore Sqlite
        $file = "$TestDrive/$(New-Guid)"
        $yaml = New-MemoryStore Yaml $file/s.yaml -Option @{ AutoSave = $false }
        Set-Memory a 1 -Store $yaml
        Set-Content $file 'A file is where the folder should be.'
        try {
            $block = { $yaml.Brain.Save(); Invoke-MemoryLock l { Set-Memory b 2 } }
            $failure = { Invoke-MemoryTransaction $block -ErrorAction Stop } |
                Should -Throw '*changes to Sqlite*stored*' -PassThru
            "$failure" | Should -Not -BeLike '*nothing was changed*'
            Get-Memory b | Should -Be 2
            Get-MemoryLock | Should -BeNullOrEmpty
        }
        finally { Close-TestStore }
    }
}

Describe 'A default store whose file is filled with NUL bytes' {
    It 'does not stop the import or the other mounts, and gets an error that names it' {
        [IO.File]::WriteAllBytes("$TestDrive/memory.db", [byte[]]::new(16KB))
        $answers = Invoke-Child -Bare -ArgumentList "$TestDrive" {
            $env:REMEMBER_HOME = $args[0]
            Import-Module $ModulePath
            Set-Memory config, a 1 -PassThru
            try { Set-Memory a 1 } catch { $_.FullyQualifiedErrorId.Split(',')[0]; "$_" }
        }
        $answers[0, 1] | Should -Be 1, StoreCorrupt
        $answers[2] | Should -BeLike '*memory.db is not a store*'
        [IO.File]::ReadAllBytes("$TestDrive/memory.db") -ne 0 | Should -BeNullOrEmpty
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
        $null = Read-Child $writer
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
