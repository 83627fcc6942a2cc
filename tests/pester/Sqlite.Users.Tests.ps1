BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
    $canRun = $CanSwitchUser -and (Get-Command sqlite3 -ErrorAction Ignore)
}
BeforeAll {
    . $PSScriptRoot/Support.ps1
    $owner, $other, $group = 61001, 61002, 61000

    # Each user has a group of their own, and is also in the shared one.
    function Get-Launcher([int] $User) { (Get-UserLauncher $User $User) -replace '--clear-groups', "--groups=$group" }

    function Start-User([int] $User, [scriptblock] $Block) { Start-Child $Block -Spec $spec -Launcher (Get-Launcher $User) }

    function Invoke-User { Receive-Child (Start-User @args) }

    function Set-Access([string] $FolderMode, [string] $FileMode) {
        chown "${owner}:$group" $folder $file
        chmod $FolderMode $folder
        chmod $FileMode $file
    }
}

Describe 'A Sqlite store with several users' -Skip:(-not $canRun) {
    BeforeEach {
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $file = "$folder/s.db"
        $spec = @{ Brain = 'Sqlite'; Path = $file }
        $null = Use-TestStore $spec
        Set-Memory @() ([ordered]@{ first = 0; filler = 1..3000; last = 0 }) -Force
        Close-TestStore
    }

    It 'shows one moment to a reader who may not write in the folder' {
        Set-Access 755 644
        $reader = Start-User $other {
            'ready'
            do { $all = Get-Memory; $all.first + $all.last } while ($all.first -lt 150)
        }
        try {
            Read-Child $reader | Should -Be ready
            foreach ($amount in 1..150) {
                $null = Use-TestStore $spec
                Invoke-MemoryTransaction { Set-Memory first $amount; Set-Memory last (-$amount) }
                Close-TestStore
                sqlite3 -cmd '.timeout 5000' $file 'PRAGMA schema_version' > $null
            }
            Receive-Child $reader | Select-Object -Unique | Should -Be 0
        }
        finally { $reader.Kill() }
    }

    It 'gets no side files from a reader who may not write the file' {
        Set-Access 1777 644
        Invoke-User $other {
            Get-Memory first
            try { Set-Memory first 1 } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
        } | Should -Be 0, StoreNotWritable
        (Get-ChildItem $folder -Force).Name | Should -Be s.db
    }

    It 'can be written by its owner after another user has read it with sqlite3' {
        Set-Access 777 644
        $program, $arguments = Get-Launcher $other
        & $program @arguments sqlite3 $file 'SELECT count(*) FROM fact' | Should -Be 3004
        stat -c %u "$file-shm" | Should -Be $other
        Invoke-User $owner { Set-Memory first 1 -PassThru } | Should -Be 1
    }

    It 'keeps the writes in a log that another user left behind' {
        Set-Access 770 660
        $program, $arguments = Get-Launcher $other
        $update = "UPDATE fact SET value = 7 WHERE key = 'first'"
        $null = & $program @arguments sqlite3 $file '.dbconfig no_ckpt_on_close on' $update
        stat -c %g "$file-wal" | Should -Be $other
        Invoke-User $owner { Update-Memory first { $_++ } -PassThru } | Should -Be 8
    }

    It 'is shared by two members of its group at once' {
        Set-Access 770 660
        Receive-Child ($owner, $other | ForEach-Object {
                Start-User $_ {
                    Add-Memory ready $PID
                    $null = Wait-Memory ready -Until { $_.Count -eq 2 } -Timeout 120
                    Close-MemoryStore
                    1..100 | ForEach-Object {
                        $store = New-MemoryStore @spec
                        Update-Memory first { $_++ } -Store $store
                        Close-MemoryStore $store
                    }
                }
            })
        sqlite3 $file "SELECT value FROM fact WHERE key = 'first'" | Should -Be 200
    }
}
