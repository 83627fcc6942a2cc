# Makes each system call of a write fail in turn, by attaching strace to a process that waits to do that write.
# It tries the first and last calls of each kind. With REMEMBER_TEST_SWEEP=all it tries every call, with both errors.
BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
    $canTrace = $CanSwitchUser -and (Get-Command strace -ErrorAction Ignore)
}
BeforeAll {
    . $PSScriptRoot/Support.ps1
    $calls = 'write,pwrite64,pwritev,fsync,fdatasync,ftruncate,fallocate,rename,renameat,renameat2'
    $isWhole = $env:REMEMBER_TEST_SWEEP -eq 'all'

    function Send-Line([string] $Line) {
        $child.StandardInput.WriteLine($Line)
        Read-Child $child
    }

    # Does the write in a new folder. Gives the trace, the outcome, and a copy of the folder as a kill would leave it.
    function Invoke-Traced([string[]] $Option) {
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $thread = Send-Line $folder
        $start = [Diagnostics.ProcessStartInfo]::new('strace', [string[]] (@('-y', '-o', "$folder.log", '-p', $thread) + $Option))
        $start.RedirectStandardError = $true
        $strace = [Diagnostics.Process]::Start($start)
        $strace.StandardError.ReadLine() | Should -BeLike '*attached'
        $outcome = Send-Line go
        sh -c "kill -INT $($strace.Id)"
        $strace.WaitForExit()
        cp -a $folder "$folder-copy"
        @{ Folder = $folder; Copy = "$folder-copy"; Outcome = $outcome; Trace = @(Get-Content "$folder.log") }
    }

    # The fixture is whole, has the tables of the format that it says it has, and takes a write.
    function Assert-OneFormat([string] $Path) {
        $tables = "SELECT group_concat(name) FROM sqlite_schema WHERE name IN ('node', 'fact')"
        "$(sqlite3 $Path "PRAGMA integrity_check; PRAGMA user_version; $tables")" | Should -BeIn 'ok 1 node', 'ok 2 fact'
        $store = New-MemoryStore Sqlite $Path
        try { Update-Memory host, web1, port { $_++ } -PassThru -Store $store -ErrorAction Stop | Should -Be 444 }
        finally { Close-MemoryStore $store }
    }

    function Read-Copy([string] $Folder, [string] $File) {
        if (-not (Test-Path $Folder/$File)) { return 'none' }
        $key = $env:REMEMBER_KEY
        $env:REMEMBER_KEY = (Get-Content $Folder/RememberModule.key -ErrorAction Ignore) ?? $key
        if ($File -like 'out*') { Remove-Item $Folder/$File-* }
        $store = New-MemoryStore ($File -like '*.db' ? 'Sqlite' : 'Yaml') $Folder/$File
        try { (Get-Memory v -Store $store -ErrorAction Stop -Default none) -replace '\.+$' }
        finally { $env:REMEMBER_KEY = $key; Close-MemoryStore $store }
    }
}

Describe 'When a system call fails, <Name>' -Skip:(-not $canTrace) -ForEach @(
    @{ Name = 'a set on Sqlite'; Store = 's.db'; Write = 'Set-Memory v $new' }
    @{ Name = 'the first set on Sqlite'; Store = 's.db'; Old = 'none'; Write = 'Set-Memory v $new' }
    @{ Name = 'the set that migrates'; Store = 's.db'; From = 'release-1.2.db'; Old = 'none'; Write = 'Set-Memory v $new' }
    @{ Name = 'a set on Yaml'; Store = 's.yaml'; Write = 'Set-Memory v $new' }
    @{ Name = 'an export to a new .db'; File = 'out.db'; Old = 'none'; Write = 'Export-Memory $folder/out.db -Store $source' }
    @{ Name = 'an export to an old .db'; File = 'out.db'; Write = 'Export-Memory $folder/out.db -Store $source' }
    @{ Name = 'an export to an old .json'; File = 'out.json'; Write = 'Export-Memory $folder/out.json -Store $source' }
    @{ Name = 'an export to an old .yaml'; File = 'out.yaml'; Write = 'Export-Memory $folder/out.yaml -Store $source' }
    @{ Name = 'an import'; Store = 's.db'; Write = 'Import-Memory $folder/in.json -Force' }
    @{ Name = 'a lock'; Store = 's.db'; Write = 'Invoke-MemoryLock l { Set-Memory v $new }' }
    @{ Name = 'making the key'; Store = 's.yaml'; Write = 'Set-Memory v $new -Protect' }
    @{ Name = 'Optimize-MemoryStore'; Store = 's.db'; New = 'old'; Write = 'Optimize-MemoryStore -ClearHistory' }
) {
    It 'succeeds with the new data, or fails with the old and says so' {
        $case = @{ Old = 'old'; New = 'new'; File = $_.Store; Fixtures = "$PSScriptRoot/../fixtures" }
        foreach ($name in $_.Keys) { $case[$name] = $_[$name] }
        $child = Start-Child -ArgumentList $case {
            param($case)
            $new = 'new' + '.' * 20KB
            $source = New-MemoryStore Memory
            Set-Memory v $new -Store $source
            Remove-Item env:REMEMBER_KEY
            while ($folder = [Console]::ReadLine()) {
                $env:XDG_CONFIG_HOME = $folder
                Export-Memory $folder/in.json -Store $source
                if ($case.From) { Copy-Item "$($case.Fixtures)/$($case.From)" "$folder/$($case.File)" }
                $store = New-MemoryStore ($case.File -like '*.db' ? 'Sqlite' : 'Yaml') "$folder/$($case.File)"
                Use-MemoryStore $store
                if ($case.Old -eq 'old') { Set-Memory v ('old' + '.' * 20KB) }
                if (-not $case.Store) { Close-MemoryStore $store }
                [Console]::WriteLine([IO.Path]::GetFileName([IO.FileInfo]::new('/proc/thread-self').LinkTarget))
                $null = [Console]::ReadLine()
                [Console]::WriteLine($(try { Invoke-Expression $case.Write 3> $null; 'done' } catch { "$_" }))
            }
        }
        try {
            $sound = Invoke-Traced '-e', "trace=$calls"
            $sound.Outcome | Should -Be done
            $faults = foreach ($kind in $sound.Trace -match '^\w+\(' | Group-Object { $_.Split('(')[0] }) {
                $ours = @((1..$kind.Count).Where{ $kind.Group[$_ - 1].Contains($sound.Folder) })
                foreach ($number in $isWhole ? $ours : ($ours[0, -1] | Select-Object -Unique)) {
                    foreach ($errno in $isWhole ? ('ENOSPC', 'EIO') : ('ENOSPC', 'EIO')[$number % 2]) {
                        "$($kind.Name):error=${errno}:when=$number"
                    }
                }
            }
            $faults | Should -Not -BeNullOrEmpty
            $injected = 0
            $wrong = foreach ($fault in $faults) {
                $run = Invoke-Traced '-e', "trace=$calls", '-e', "inject=$fault"
                $found = try { Read-Copy $run.Copy $case.File } catch { "$_" }
                if ($case.From) { Assert-OneFormat "$($run.Copy)/$($case.File)" }
                $isTrue = $run.Outcome -eq 'done' -or $run.Outcome -match 'Nothing was changed|The history was cleared'

                # Only the flush of the folder comes after the rename that makes the change.
                $isUnsure = $run.Outcome -like '*a power cut could still undo*' -and $found -in $case.Old, $case.New
                $injected += @($run.Trace -match 'INJECTED').Count
                if ($isUnsure) { continue }
                $isFlushLost = $run.Outcome -eq 'done' -and $case.File -notlike '*.db' -and $fault -like 'fsync*'
                if (-not $isTrue -or $isFlushLost -or $run.Outcome -match 'remember-new|permission' -or
                    $found -ne ($run.Outcome -eq 'done' ? $case.New : $case.Old)) {
                    "$fault gave '$($run.Outcome)', and left '$found'.`n"
                }
            }
            if ($isWhole) { Write-Host "$($case.Name): $(@($faults).Count) faults" }
            $wrong | Should -BeNullOrEmpty

            # A write that also trims the history makes two calls more, so the last two may be missing from another run.
            $injected | Should -BeGreaterOrEqual (@($faults).Count - ($isWhole ? 4 : 2))
            $injected | Should -BeGreaterThan 0
        }
        finally { $child.Kill() }
    }
}

Describe 'A migration that is killed at a system call' -Skip:(-not $canTrace) {
    It 'leaves a whole store of one format' {
        function Invoke-Killed([string] $Call, [int] $Number) {
            $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
            Copy-Item $PSScriptRoot/../fixtures/release-1.2.db $folder/s.db
            $strace = 'strace', '-f', '-o', "$folder.log", '-P', "$folder/s.db-wal", '-e', "trace=$Call",
            '-e', "inject=${Call}:signal=KILL:when=$Number"
            $child = Start-Child -Launcher $strace -Spec @{ Brain = 'Sqlite'; Path = "$folder/s.db" } {
                Invoke-MemoryTransaction { }
            }
            $child.WaitForExit()
            $version = sqlite3 -readonly $folder/s.db 'PRAGMA user_version'
            Assert-OneFormat $folder/s.db
            @{ WasKilled = $child.ExitCode -ne 0; Version = $version }
        }

        # The log gets its header, and then two writes for each page. The second flush is that of the commit.
        $runs = for ($number = 3; ($run = Invoke-Killed pwrite64 $number).WasKilled; $number++) {
            $run
            if (-not $isWhole) { break }
        }
        $runs.Version | Should -Contain 1
        $atCommit = Invoke-Killed 'fsync,fdatasync' 2
        $atCommit.WasKilled, $atCommit.Version | Should -Be $true, 2
    }
}
