BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Finding the way on Memory:, with <_>' -ForEach $AllBrains {
    BeforeAll {
        $null = Use-TestStore $_
        Set-Memory job ([ordered] @{
                42 = [ordered] @{ source = 'a'; options = @{ wibble = $true }; steps = 'x', $null, 'z' }
                43 = @{ source = 'b' }
            })
        Set-Memory job2 0
        function Get-Ques { ($input | ForEach-Object { $_.Que -join '.' }) -join ' ' }
        function Use-Slash { process { "$_".Replace('\', '/') } }
    }
    BeforeEach { Push-Location Memory:\ }
    AfterEach { Pop-Location }
    AfterAll { Close-TestStore }

    It 'goes up and down with either separator' {
        Set-Location Memory:\job/42\options
        Set-Location ..\../43
        $PWD | Use-Slash | Should -Be 'Memory:/job/43'
        Get-Content source | Should -Be b
        Get-ErrorId { Set-Location source } | Should -Be PathNotFound
    }

    It 'lists entries in the order of the store' {
        $items = Get-ChildItem job\42
        $items.Name | Should -Be source, options, steps
        $items.PSIsContainer | Should -Be $false, $true, $true
        $items[1].Value.wibble | Should -BeTrue
        (Get-ChildItem job\42\steps)[2].Key | Should -BeOfType int
        (Get-Item job\42\steps\2).Key | Should -BeOfType int
        (Get-Item Memory:\).Value.job2 | Should -Be 0
    }

    It 'takes <Arguments>' -ForEach @(
        @{
            Arguments = 'job\42 -Recurse'
            Ques      = 'job.42.source job.42.options job.42.steps job.42.options.wibble ' +
            'job.42.steps.0 job.42.steps.1 job.42.steps.2'
        }
        @{ Arguments = '-Depth 1'; Ques = 'job job2 job.42 job.43' }
        @{ Arguments = '-Recurse -Filter sou*'; Ques = 'job.42.source job.43.source' }
        @{ Arguments = '-Recurse -Include wib*, 43'; Ques = 'job.42.options.wibble job.43' }
        @{ Arguments = 'job\42 -Exclude s*'; Ques = 'job.42.options' }
        @{ Arguments = 'j*\4[23]\s?urce'; Ques = 'job.42.source job.43.source' }
        @{ Arguments = 'job\42\s* -Filter *ps'; Ques = 'job.42.steps' }
        @{ Arguments = 'job2'; Ques = 'job2' }
    ) {
        Invoke-Expression "Get-ChildItem $Arguments" | Get-Ques | Should -Be $Ques
    }

    It 'gives names' {
        Get-ChildItem job -Name | Should -Be 42, 43
        Get-ChildItem job -Name -Recurse -Filter source | Use-Slash | Should -Be 42/source, 43/source
        Get-ChildItem job2 -Name | Should -Be job2
    }

    It 'tests, resolves, splits and joins paths' {
        Test-Path job\42\steps\1, job\42\steps\3, job2\x, JOB\4* | Should -Be $true, $false, $false, $true
        Test-Path job, job2 -PathType Container | Should -Be $true, $false
        Resolve-Path job\*\source | Use-Slash | Should -Be Memory:/job/42/source, Memory:/job/43/source
        Split-Path Memory:\job\42, Memory:\job | Use-Slash | Should -Be Memory:/job, Memory:/
        Split-Path Memory:\job\42 -Leaf | Should -Be 42
        Join-Path Memory:\job 42 source | Use-Slash | Should -Be Memory:/job/42/source
        Set-Location job\42
        Resolve-Path Memory:\job\43, options -Relative | Use-Slash | Should -Be ../43, ./options
    }

    It 'takes ~ for the home folder' {
        Set-Location ~
        $PWD.Path | Should -Be $HOME
    }

    It 'can go where an item is' {
        Get-Item job\42 | Set-Location
        Get-Content ..\43\source | Should -Be b
    }
}

Describe 'Drives' {
    BeforeEach {
        $current = Use-TestStore
        $other = New-MemoryStore Memory -Drive Other
        Set-Memory job @{ a = 'current' }
        Set-Memory job @{ a = 'other' } -Store $other
        Push-Location $TestDrive
    }
    AfterEach {
        Pop-Location
        Close-MemoryStore $other
        Close-TestStore
    }

    It 'removes piped items from their own store alone' {
        Set-Location Memory:\job
        Get-ChildItem Other:\job | Remove-Item
        (Test-Memory job, a), (Test-Memory job, a -Store $other) | Should -Be $true, $false
    }

    It 'follows the current store, while a PSPath stays with its own' {
        $path = (Get-Item Memory:\job\a).PSPath
        Use-MemoryStore $other { Get-Content Memory:\job\a, $path } | Should -Be other, current
    }

    It 'pipes entries both ways' {
        Get-MemoryItem job -Store $other | Get-Content | Should -Be other
        Get-ChildItem Other:\job | Update-Memory { $_ += '!' }
        Get-MemoryItem job -Store $other | Copy-Item -Destination Memory:\copy
        Get-MemoryItem job | Remove-Item
        Get-ChildItem Other:\ | Remove-Memory
        ConvertTo-Text (Get-Memory) | Should -Be '{"job":{},"copy":"other!"}'
        (Get-Memory -Store $other).Count | Should -Be 0
    }

    It 'drops the drive with its store, but not from under the location' {
        $path = (Get-Item Other:\job).PSPath
        Set-Location Other:\job
        { Close-MemoryStore $other } | Should -Throw '*Leave the drive*'
        Set-Location Memory:
        Close-MemoryStore $other
        (Get-PSDrive -PSProvider Remember).Name | Should -Be Memory
        Get-ErrorId { Get-Content $path } | Should -Be StoreClosed
    }

    It 'refuses a name that is taken or cannot be one' {
        Get-ErrorId { New-MemoryStore Memory -Drive other } | Should -Be DriveExists
        Get-ErrorId { New-MemoryStore Memory -Drive a/b } | Should -Be InvalidDrive
        $Other:job.a | Should -Be other
    }

    It 'opens <_> with New-PSDrive' -ForEach 'state.db', 'state [1].yaml' {
        $null = New-PSDrive File -PSProvider Remember -Root $_
        Set-Content File:\a\b 1
        Remove-PSDrive File
        $null = New-PSDrive Again -PSProvider Remember -Root (Join-Path $TestDrive $_)
        Get-Content Again:\a\b | Should -Be 1
        Remove-PSDrive Again
    }

    It 'roots a drive at a map, and at nothing else' {
        $null = New-PSDrive Job -PSProvider Remember -Root Other:\job
        Set-Location Job:\
        Set-Content b\c 2
        Set-Location b
        (Get-ChildItem).Que | Should -Be job, b, c
        $Job:c | Should -Be 2
        Set-Location $TestDrive
        Get-ErrorId { New-PSDrive Bad -PSProvider Remember -Root Other:\job\a } | Should -Be InvalidDrive
        Get-ErrorId { New-PSDrive Bad -PSProvider Remember -Root notes.txt } | Should -Be InvalidDrive
    }

    It 'reports a broken file rather than a missing path' {
        $null = New-PSDrive File -PSProvider Remember -Root broken.yaml
        Set-Content broken.yaml 'a: [1'
        Get-ErrorId { Test-Path File:\a } | Should -Be YamlInvalid
        foreach ($command in 'Get-ChildItem', 'Get-Item', 'Get-Content', 'Set-Location', 'Remove-Item', 'Resolve-Path') {
            Get-ErrorId { & $command File:\a } | Should -Be YamlInvalid -Because $command
        }
        Get-ErrorId { Set-Content File:\a 1 } | Should -Be YamlInvalid
        { $File:a } | Should -Throw '*broken.yaml*'
    }

    It 'reads a container when its value is first asked for' {
        $kept, $gone = Get-Item Other:\job, Memory:\job
        Set-Memory job, a later -Store $other
        Remove-Memory job
        $kept.Value.a | Should -Be later
        Get-ErrorId { $gone.Value } | Should -Be ItemNotFound
    }
}

Describe 'The provider' {
    It 'reads no subtree for cd, dir or Tab' {
        $store = Use-TestStore Sqlite
        Set-Memory job, 42, deep @{ damaged = [guid] '11111111-2222-3333-4444-555555555555' }
        $path = $store.Brain.Path
        Close-TestStore
        $bytes = [Text.Encoding]::Latin1.GetString([IO.File]::ReadAllBytes($path)).Replace('11111111-2222', 'not-a-guid-at')
        [IO.File]::WriteAllBytes($path, [Text.Encoding]::Latin1.GetBytes($bytes))

        $null = Use-TestStore @{ Brain = 'Sqlite'; Path = $path }
        Push-Location Memory:\job\42
        try {
            Get-ErrorId { Get-Memory job } | Should -Be StoreCorrupt
            Get-ChildItem | Out-String | Should -Match deep
            (TabExpansion2 'cd d').CompletionMatches.ListItemText | Should -Be deep
        }
        finally { Pop-Location; Close-TestStore }
    }

    It 'makes no file, and survives being removed and imported again, in strict mode and in parallel' {
        $folder = Join-Path $TestDrive home
        $output = Invoke-Child -Bare -ArgumentList $folder {
            Set-StrictMode -Version Latest
            $env:REMEMBER_HOME = $args[0]
            Import-Module $ModulePath
            (Get-ChildItem Memory:\).Name -join ' '
            Test-Path $env:REMEMBER_HOME

            $start = $PWD
            Set-Content Memory:\temp\job\n 1
            Set-Location Memory:\temp\job
            Import-Module $ModulePath -Force
            Copy-Item n Memory:\temp\job\m
            Set-Location $start
            Remove-Module RememberModule
            Test-Path Memory:
            Import-Module $ModulePath
            $path = (Get-Item Memory:\temp\job).PSPath
            1..4 | ForEach-Object -Parallel {
                Import-Module $using:ModulePath
                Add-Content "$using:path\all" $Memory:temp.job.m
                Show-Memory temp -Depth 0
            } | Select-Object -Unique
            ${Memory:temp\job\all} -join ''
        }
        $output | Should -Be 'config temp', False, False, 'temp = @{…}  [Memory]', 1111
    }
}
