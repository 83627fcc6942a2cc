# A YAML file is changed by writing another and renaming it. These are the things that can stand in the way of that.
BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
    $canTrace = $IsLinux -and (Get-Command strace -ErrorAction Ignore) -and $(strace --output /dev/null true 2> $null; $?)
}
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Replacing a YAML file' {
    BeforeAll {
        # In one transaction, sets n to 2 in a database and in the YAML file. It gives the error, and what both then hold.
        $setBoth = {
            param($folder)
            $ErrorActionPreference = 'Stop'
            $store = New-MemoryStore Hybrid -Mount @(
                @{ Que = @(); Brain = 'Sqlite'; Path = "$folder/s.db" }
                @{ Que = 'config'; Brain = 'Yaml'; Path = "$folder/c.yaml"; Option = @{ Timeout = 0.3 } })
            Set-Memory n 1 -Store $store
            try { Use-MemoryStore $store { Invoke-MemoryTransaction { Set-Memory n 2; Set-Memory config, n 2 } } }
            catch { "$($_.FullyQualifiedErrorId.Split(',')[0]): $_" }
            "$(Get-Memory n -Store $store) $(Get-Memory config, n -Store $store)"
            Close-MemoryStore $store
        }

        # Keeps the file open in another runspace for a while, and at the end adds a line to it if it is given one.
        function Start-Holder([IO.FileShare] $Share, [int] $Milliseconds, [string] $Line) {
            $opened = [Threading.ManualResetEventSlim]::new()
            Start-Runspace -ArgumentList $file, $Share, $Milliseconds, $Line, $opened {
                param($file, $share, $milliseconds, $line, $opened)
                $stream = [IO.File]::Open($file, 'Open', ($line ? 'ReadWrite' : 'Read'), $share)
                $opened.Set()
                [Threading.Thread]::Sleep($milliseconds)
                if ($line) { $stream.Position = $stream.Length; $stream.Write([Text.Encoding]::UTF8.GetBytes("$line`n")) }
                $stream.Dispose()
            }
            $opened.Wait(60000) | Should -BeTrue | Out-Null
        }

        function Get-AccessList { (getfacl --omit-header --numeric --absolute-names --no-effective $file) -ne '' -join ' ' }
    }
    BeforeEach {
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $file = Join-Path $folder c.yaml
        [IO.File]::WriteAllText($file, "n: 1`n")
        $spec = @{ Brain = 'Yaml'; Path = $file }
        $store = Use-TestStore $spec
    }
    AfterEach { Close-TestStore }

    It 'loses no write when .NET is set not to lock files' -Skip:$IsWindows {
        $counters = foreach ($number in 1..2) {
            Start-Child -Spec $spec -Launcher env, DOTNET_SYSTEM_IO_DISABLEFILELOCKING=1 {
                Add-Memory ready $PID
                $null = Wait-Memory ready -Until { $_.Count -eq 2 } -Timeout 120
                1..150 | ForEach-Object { Update-Memory n { $_++ } }
            }
        }
        Receive-Child $counters
        Get-Memory n | Should -Be 301
        (Get-ChildItem $folder -Force).Name | Should -Be c.yaml
    }

    It 'waits for a program that has it open, sharing <_>' -ForEach 'None', 'Read', 'ReadWrite, Delete' {
        Invoke-MemoryTransaction {
            Set-Memory n 2
            $script:holder = Start-Holder $_ 300
        }
        Receive-Runspace $holder
        Get-Memory n | Should -Be 2
        (Get-ChildItem $folder -Force).Name | Should -Be c.yaml
    }

    It 'keeps what the program that it waited for has saved' {
        Invoke-MemoryTransaction {
            Set-Memory n 2
            $script:holder = Start-Holder ($IsWindows ? 'ReadWrite' : 'None') 500 'theirs: 1'
        }
        Receive-Runspace $holder
        [IO.File]::ReadAllText($file) | Should -Be "n: 2`ntheirs: 1`n"
    }

    It 'is not held off by threads that read it in a loop' {
        [IO.File]::AppendAllText($file, "# $('x' * 30KB)`n")
        $state = [hashtable]::Synchronized(@{ Reading = $true; Started = [Threading.CountdownEvent]::new(3) })
        $readers = foreach ($number in 1..3) {
            Start-Runspace -ArgumentList $spec, $state {
                param($spec, $state)
                $store = New-MemoryStore @spec
                $null = $state.Started.Signal()
                while ($state.Reading) { $null = $store.Recall('n') }
            }
        }
        try {
            $state.Started.Wait(60000) | Should -BeTrue
            1..20 | ForEach-Object { Update-Memory n { $_++ } -ErrorAction Stop }
        }
        finally { $state.Reading = $false }
        $readers | ForEach-Object { $_.Shell.EndInvoke($_.Running); $_.Shell.Streams.Error; $_.Shell.Dispose() } |
            Should -BeNullOrEmpty
        Get-Memory n | Should -Be 21
    }

    Context 'on Windows' -Skip:(-not $IsWindows) {
        It 'fails before a database commits while a handle stays open, sharing <_>' -ForEach 'Read', 'ReadWrite, Delete' {
            $handle = [IO.File]::Open($file, 'Open', 'Read', $_)
            try { $failure, $values = & $setBoth $folder } finally { $handle.Dispose() }
            $failure | Should -BeLike 'StoreBusy: *c.yaml: a program has kept it open for over 0.3 s. Nothing was changed.*'
            $values | Should -Be '1 1'
            & $setBoth $folder | Should -Be '2 2'
            (Get-ChildItem $folder -Force).Name | Should -Be c.yaml, s.db
        }

        It 'has readers pause for a waiting writer, but not for as long as it waits' {
            $handle = [IO.File]::Open($file, 'Open', 'Read', 'ReadWrite')
            try {
                $writer = Start-Runspace { param($spec) Set-Memory n 2 -Store (New-MemoryStore @spec) } $spec
                while (-not ((Test-Path $folder/.c.yaml.remember-wait) -or $writer.Running.IsCompleted)) { Start-Sleep 0.02 }
                (Measure-Command { $read = Get-Memory n }).TotalMilliseconds | Should -BeGreaterOrEqual 100
            }
            finally { $handle.Dispose() }
            Receive-Runspace $writer
            $read, (Get-Memory n) | Should -Be 1, 2
        }

        It 'releases a lock while a program reads the list of locks' {
            Invoke-MemoryLock job { $file = "$file-leases"; $script:holder = Start-Holder Read 300 }
            Receive-Runspace $holder
            Invoke-MemoryLock job -Timeout 0 { 'taken' } | Should -Be taken
        }

        It 'takes a path without a drive from Memory:' {
            Push-Location $folder
            Push-Location Memory:
            try { Export-Memory "$($folder.Substring(2))\x.json" -ErrorAction Stop } finally { Pop-Location; Pop-Location }
            (Get-Content $folder/x.json | ConvertFrom-Json).n | Should -Be 1
        }
    }

    Context 'on Linux' -Skip:(-not $IsLinux) {
        It 'is refused where the file system has no locks' -Skip:(-not $canTrace) {
            $launcher = -split 'strace --follow-forks --seccomp-bpf --output /dev/null --trace flock --inject flock:error=ENOLCK'
            $failure, $value = Invoke-Child -Spec $spec -Launcher $launcher {
                try { Set-Memory n 2 } catch { "$_" }
                Get-Memory n
            }
            $failure | Should -BeLike '*its file system does not lock files*'
            $value | Should -Be 1
        }

        It 'fails before a database commits if the file is a mount point' -Skip:(-not (Test-CanMount)) {
            $launcher = 'unshare', '--map-root-user', '--mount', 'sh', '-c', 'mount --bind "$0" "$0" && exec "$@"', $file
            $failure, $values = Invoke-Child $setBoth -Launcher $launcher -ArgumentList $folder
            $failure | Should -BeLike 'StoreNotWritable: *mount point*Nothing was changed.*'
            $values | Should -Be '1 1'
        }

        It "fails before a database commits if it is another user's file in a sticky folder" -Skip:(-not $CanSwitchUser) {
            chmod 1777 $folder
            chmod 666 $file
            $failure, $values = Invoke-Child $setBoth -Launcher (Get-UserLauncher 61001 61001) -ArgumentList $folder
            $failure | Should -BeLike 'StoreNotWritable: *sticky*Nothing was changed.*'
            $values | Should -Be '1 1'
        }

        It "does not give the group's access to the writer's own group" -Skip:(-not $CanSwitchUser) {
            chown 61001:61002 $folder $file
            chmod 640 $file
            Invoke-Child -Spec $spec -Launcher (Get-UserLauncher 61001 61001) { Set-Memory n 2 }
            stat --format '%u:%g %a' $file | Should -Be '61001:61001 600'
        }
    }

    Context 'with an access list' -Skip:(-not ($IsLinux -and (Get-Command setfacl -ErrorAction Ignore))) {
        It 'keeps the list' {
            chmod 600 $file
            setfacl --modify "user:$(id -u):rw" $file
            Set-Memory n 2
            Get-AccessList | Should -Be "user::rw- user:$(id -u):rw- group::--- mask::rw- other::---"
        }

        It "does not take on its folder's default list" {
            chmod 640 $file
            setfacl --default --modify "user:$(id -u):rw" $folder
            Set-Memory n 2
            Get-AccessList | Should -Be 'user::rw- group::r-- other::---'
        }

        It 'keeps the rights of the owner and the group when a user on the list writes' -Skip:(-not $CanSwitchUser) {
            chmod 777 $folder
            chown 61001:61001 $file
            chmod 640 $file
            setfacl --modify user:61002:rw $file
            Invoke-Child -Spec $spec -Launcher (Get-UserLauncher 61002 61002) { Set-Memory n 2 }
            stat --format '%u:%g' $file | Should -Be '61002:61002'
            Get-AccessList | Should -Be 'user::rw- user:61001:rw- user:61002:rw- group::--- group:61001:r-- mask::rw- other::---'
        }
    }
}
