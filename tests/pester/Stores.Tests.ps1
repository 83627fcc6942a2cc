BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Stores' {
    It 'takes names in any case, and lists the known options for an unknown one' {
        (New-MemoryStore dbm $TestDrive/never.db).Brain.Name, (New-MemoryStore pOe).Brain.Name | Should -Be Sqlite, Runspace
        { New-MemoryStore Sqlite $TestDrive/never.db -Option @{ Durable = 1 } } |
            Should -Throw '*no option Durable*CaseSensitive, Durability, Path, ReadOnly, Timeout*' -ErrorId 'InvalidOption,*'
        { New-MemoryStore Sqlite } | Should -Throw '*needs the path*'
        { New-MemoryStore Sqlite Env:x.db } | Should -Throw '*not the path of a file*'
        Test-Path $TestDrive/never.db | Should -BeFalse
    }

    It 'resolves a path against the location at opening' {
        Push-Location (New-Item "$TestDrive/else[where]" -ItemType Directory).FullName.Replace('[', '`[').Replace(']', '`]')
        try {
            $store = New-MemoryStore Sqlite ./s.db
            Push-Location Env:
            (New-MemoryStore Sqlite ./s.db).Brain.Path | Should -Be $store.Brain.Path
            Pop-Location
        }
        finally { Pop-Location }
        Set-Memory a 1 -Store $store
        Close-MemoryStore $store
        (Get-ChildItem -LiteralPath "$TestDrive/else[where]").Name | Should -Be s.db
    }

    It 'releases every file on closing, and then says that it is closed' {
        $folder = New-Item $TestDrive/closing -ItemType Directory
        $store = New-MemoryStore Hybrid -Mount @(
            @{ Que = @(); Brain = 'Sqlite'; Path = "$folder/s.db" }
            @{ Que = 'c'; Brain = 'Yaml'; Path = "$folder/c.yaml" })
        Set-Memory @() @{ a = 1; c = @{ b = 2 } } -Store $store -Force
        $store | Close-MemoryStore
        (Get-ChildItem $folder -Force).Name | Should -Be c.yaml, s.db
        if ($IsLinux) { (Get-ChildItem /proc/$PID/fd).LinkTarget -like "$folder*" | Should -BeNullOrEmpty }
        Remove-Item $folder -Recurse -ErrorAction Stop
        Get-ErrorId { Get-Memory -Store $store } | Should -Be StoreClosed
    }

    It 'is current for a block only, whatever becomes of the block' {
        $before, $store = (Get-MemoryStore), (New-MemoryStore Memory)
        Use-MemoryStore $store { Set-Memory a 1; Get-MemoryStore } | ForEach-Object { $_, (Get-MemoryStore) } |
            Should -Be $store, $before
        { Use-MemoryStore $store { throw 'no' } } | Should -Throw no
        Get-MemoryStore | Should -Be $before
    }

    It 'lets errors in such a block reach the caller' {
        $written = & { Use-MemoryStore (New-MemoryStore Memory) { Set-Memory a 1; Set-Memory a, b 2 -ErrorAction Continue } } 2>&1
        $written.FullyQualifiedErrorId | Should -BeLike 'NotAMap,*'
    }

    It 'is shared safely between threads' {
        $store = New-MemoryStore Memory
        $path = $ModulePath
        1..4 | ForEach-Object -Parallel {
            Import-Module $using:path
            1..200 | ForEach-Object { Update-Memory n { $_++ } -Store $using:store }
        }
        Get-Memory n -Store $store | Should -Be 800
    }

    It 'has methods that take plain values and act as with -Force' {
        $store = New-MemoryStore Memory
        $store.Remember('a', 1)
        $store.Remember(('a', 42), [ordered] @{ x = 1; y = 2 })
        $store.RememberThese(('a', 42, 'x'), 5)
        $store.RecallAndUpdate({ ($_++) }, ('a', 42, 'y')) | Should -Be 2
        ConvertTo-Text $store.Recall(@()) | Should -Be '{"a":{"42":{"x":[5],"y":3}}}'
        $store.ForgetWhen({ $_ -eq 3 }, ('a', 42))
        $store.RecallEach(('a', 42)).Key | Should -Be x
        & { $store.Forget($null) } 3>&1 | Should -BeLike 'Forget did nothing*'
        $store.Forget(@())
        $store.Brain.Recall(@()).Count | Should -Be 0
        Get-ErrorId { $store.Remember(@(, @()), 1) } | Should -Be InvalidQue
    }
}

Describe 'Mounts' {
    BeforeEach { $store = Use-TestStore @{ Brain = 'Hybrid'; Mount = @{ Que = @(); Brain = 'Memory' } } }
    AfterEach { Close-TestStore }

    It 'lists each key of a parent once, with the value of the mount winning' {
        Set-Memory p ([ordered] @{ hidden = 'outer'; own = 1 })
        Mount-MemoryBrain p, hidden Sqlite $TestDrive/hidden.db
        Mount-MemoryBrain p, other Yaml $TestDrive/other.yaml
        Set-Memory p, hidden mounted
        Set-Memory p, other, k 2
        Get-MemoryItem p | ForEach-Object { "$($_.Key)=$(ConvertTo-Text $_.Value)" } |
            Should -Be 'hidden="mounted"', 'own=1', 'other={"k":2}'
    }

    It 'tells which brain serves a que, and gives the table' {
        Mount-MemoryBrain c Memory
        Mount-MemoryBrain c Yaml $TestDrive/c.yaml -Option @{ ReadOnly = $true }
        (Get-MemoryBrain).Name, (Get-MemoryBrain @()).Name, (Get-MemoryBrain c, deep).Name | Should -Be Hybrid, Memory, Yaml
        Get-MemoryBrain -List | ForEach-Object { "$($_.Que) $($_.Name) $($_.ReadOnly)" } |
            Should -Be ' Memory False', 'c Yaml True'
        Get-ErrorId { Set-Memory c, k 1 } | Should -Be ReadOnlyBrain
        (Dismount-MemoryBrain c -PassThru), (Dismount-MemoryBrain c -PassThru) | Should -Be $true, $false
    }

    It 'refuses a table that makes no sense' {
        Get-ErrorId { Dismount-MemoryBrain @() } | Should -Be NoRootBrain
        Get-ErrorId { New-MemoryStore Hybrid -Mount @{ Que = 'a'; Brain = 'Memory' } } | Should -Be NoRootBrain
        Get-ErrorId { New-MemoryStore Hybrid -Mount @{ Brain = 'Memory' } } | Should -Be InvalidMount
        Get-ErrorId { New-MemoryStore Hybrid -Mount @{ Que = @(); Brain = 'Memory'; File = 'x' } } | Should -Be InvalidMount
        Get-ErrorId { Mount-MemoryBrain a Memory -Store (New-MemoryStore Memory) } | Should -Be NotSupportedByBrain
    }
}

Describe 'The default store' {
    It 'creates nothing until written to, and then persists' {
        $folder = "$TestDrive/home/new"
        Invoke-Child { $env:REMEMBER_HOME = $args[0]
            $null = Get-Memory; Set-Memory temp, a 1; Remove-Memory missing
            Test-Path $args[0]
            Set-Memory job, 42 @{ done = $true }; Set-Memory config, port 80
        } -ArgumentList $folder | Should -Be False

        (Get-ChildItem $folder -Force).Name | Should -Be config.yaml, memory.db
        Invoke-Child { $env:REMEMBER_HOME = $args[0]; Get-Memory | ConvertTo-Json -Compress } -ArgumentList $folder |
            Should -Be '{"job":{"42":{"done":true}},"config":{"port":80}}'
    }

    It 'ends the script if REMEMBER_HOME is "<_>", and shows no password' -ForEach @(
        '', ' ', 'host=db dbname=ops password=hunter2', 'host=/run/pg dbname=ops', '"Server=db;Pwd=hunter2"', 'me:hunter2@db/ops',
        'db:5432:ops:me:hunter2', 'jdbc:postgresql://db/ops?password=hunter2', 'postgresql//me:hunter2@db/ops',
        'postgresql://me:a@hunter2@db/ops'
    ) {
        if (-not $_ -and ($IsWindows -or $PSVersionTable.PSVersion -lt '7.5')) {
            Set-ItResult -Skipped -Because 'a variable cannot be empty here'
        }
        $folder = New-Item "$TestDrive/$(New-Guid)" -ItemType Directory
        $run = Invoke-Scheduled @"
Set-Location '$folder'
`$env:XDG_DATA_HOME, `$env:REMEMBER_HOME = '$folder', '$_'
try { Set-Memory a 1 -Store (New-MemoryStore -Name tool); 'stored' } catch { }
Set-Memory a 1
"@
        $run | Assert-Ended 'env:REMEMBER_HOME'
        "$($run.Errors) $($run.Output)" | Should -Not -Match 'hunter2|stored'
        Get-ChildItem $folder -Recurse -Filter memory.db | Should -BeNullOrEmpty
    }

    It 'takes a folder whose name has signs of a connection string, if its path starts plainly' {
        Invoke-Child -ArgumentList $TestDrive {
            Set-Location $args[0]
            foreach ($env:REMEMBER_HOME in "$($args[0])/env=prod", './me@work', 'state/a=b') { Set-Memory a 1 }
        }
        'env=prod', 'me@work', 'state/a=b' | ForEach-Object { "$TestDrive/$_/memory.db" | Should -Exist }
    }

    It 'makes files that only their owner can read' -Skip:$IsWindows {
        Invoke-Child { $env:REMEMBER_HOME = $args[0]; Set-Memory a 1; Set-Memory config, a 1 } -ArgumentList $TestDrive/private
        (Get-ChildItem $TestDrive/private).UnixMode | Should -Be '-rw-------', '-rw-------'
    }
}
