BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1

    function Get-Record { 'Name,os,cores', 'web1,linux,4', 'db1,windows,16', 'web2,Linux,2' | ConvertFrom-Csv }
}

Describe 'Set-Memory with records on <_>' -ForEach $AllBrains {
    BeforeEach {
        $null = Use-TestStore $_
        Get-Record | Set-Memory host -KeyBy name
    }
    AfterEach { Close-TestStore }

    It 'stores piped or given records under a property, in order' {
        Set-Memory given (Get-Record) -KeyBy Name
        Set-Memory one @{ id = 7 } -KeyBy id
        (Get-MemoryItem host).Key + (Get-MemoryItem given).Key | Should -Be web1, db1, web2, web1, db1, web2
        Get-Memory one, 7, id | Should -Be 7
    }

    It 'merges maps at every level, and replaces all else' {
        Set-Memory host @{ web1 = @{ tags = 'a', 'b' } } -Merge
        @{ Name = 'web1'; tags = , 'c'; os = 'bsd' }, @{ Name = 'new' } | Set-Memory host -KeyBy Name -Merge
        (Get-MemoryItem host).Key | Should -Be web1, db1, web2, new
        ConvertTo-Text (Get-Memory host, web1) | Should -Be '{"Name":"web1","os":"bsd","cores":"4","tags":["c"]}'
        (Set-Memory @() @{ other = 1 } -Merge -PassThru).Keys | Should -Be host, other
    }

    It 'changes nothing when it refuses records, or has none to merge' {
        $before = ConvertTo-Text (Get-Memory host)
        foreach ($bad in @{ os = 'x' }, @{ Name = '' }, @{ Name = $null }, @{ Name = 1, 2 }, 'text', $null) {
            Get-ErrorId { @{ Name = 'a' }, $bad | Set-Memory host -KeyBy Name } | Should -Be InvalidValue
        }
        foreach ($twin in 'a', 'A') {
            Get-ErrorId { @{ Name = 'a' }, @{ Name = $twin } | Set-Memory host -KeyBy Name -Merge } | Should -Be DuplicateKey
        }
        { @{ Name = 'a' }, @{ Name = 'a' } | Set-Memory host -KeyBy Name -ea Stop } | Should -Throw '*Sort-Object Name -Unique*'
        Get-ErrorId { Get-Record | Set-Memory host -KeyBy Name -AsArray } | Should -Be InvalidValue
        Get-ErrorId { Get-Record | Set-Memory host -Merge } | Should -Be InvalidValue
        Get-ErrorId { Set-Memory host (Get-Record) -Merge } | Should -Be InvalidValue
        $null, @() | ForEach-Object { Set-Memory host $_ -Merge }
        @() | Set-Memory host -Merge
        @() | Set-Memory host -Merge -KeyBy Name
        ConvertTo-Text (Get-Memory host) | Should -Be $before
    }
}

Describe 'An entry as a row' {
    BeforeEach {
        $store = Use-TestStore
        Get-Record | Set-Memory host -KeyBy Name
    }
    AfterEach { Close-TestStore }

    It 'gives its keys to the commands for objects, from <_>' -ForEach 'Get-MemoryItem host', 'Get-ChildItem Memory:\host' {
        $rows = Invoke-Expression $_
        ($rows | Where-Object os -EQ linux).Key | Should -Be web1, web2
        ($rows | Where-Object { $_.OS -eq 'windows' }).Key | Should -Be db1
        ($rows | Sort-Object cores).cores | Should -Be 16, 2, 4
        ($rows | Group-Object os).ForEach{ $_.Count } | Should -Be 2, 1
        ($rows | Measure-Object cores -Sum).Sum | Should -Be 22
        $rows | ForEach-Object os | Should -Be linux, windows, linux
        $rows[0] | Select-Object Key, os, absent | ConvertTo-Csv | Should -Be '"Key","os","absent"', '"web1","linux",'
    }

    It 'reads a missing key as any object does' {
        $row = Get-MemoryItem host | Select-Object -First 1
        $row.absent | Should -BeNullOrEmpty
        $row.Count | Should -Be 1
        { Set-StrictMode -Version Latest; $row.absent } | Should -Throw '*absent*'
        & { Set-StrictMode -Version Latest; $row.os } | Should -Be linux
    }

    It 'lets a member that was added win' {
        (Get-MemoryItem host | Add-Member cores 0 -PassThru).cores | Should -Be 0, 0, 0
        (Get-MemoryItem host).cores | Should -Be 4, 16, 2
    }

    It 'is in other ways an ordinary object' {
        $row = Get-Item Memory:\host\web1 | Add-Member note 1 -PassThru | Add-Member ScriptMethod Ask { $this.os } -PassThru
        $row.note = 2
        $row.note, $row.Ask(), $row.PSDrive.Name, $row[0].Key, $row.ForEach{ $_.Key }[0], ([psobject] $row).Key, "$row" |
            Should -Be 2, linux, Memory, web1, web1, web1, 'host,web1'
        $row -eq $row -and $row -in @($row) -and [bool] $row | Should -BeTrue
        $row.PSObject.Properties.Name | Should -Contain note
        { $row.cores = 1 } | Should -Throw '*cores*'
    }

    It 'reads the properties of a live object, and keys in another case' {
        Get-Item $PSScriptRoot/Support.ps1 | Set-Memory file -KeyBy BaseName
        Get-MemoryItem file | ForEach-Object { $_.Key, $_.Extension } | Should -Be Support, .ps1
        $exact = New-MemoryStore Memory -Option @{ CaseSensitive = $true }
        Set-Memory row, OS linux -Store $exact
        (Get-MemoryItem -Store $exact).os | Should -Be linux
    }

    It 'adds no column, and binds no parameter of <_>' -ForEach 'Remove-Memory', 'Remove-Item -Recurse' {
        $file = New-Item $TestDrive/keep -Force
        $columns = (Get-MemoryItem host | ConvertTo-Csv)[0]
        Set-Memory trap, row @{
            Path = "$file"; LiteralPath = "$file"; PSPath = "$file"; Value = 1; Force = $true; Que = 'host'; Store = 'x'
            Key = 'k'; Credential = 'someone'
        }
        $row = Get-MemoryItem trap
        $row.Path, $row.Key, "$($row.Que)", $row.Value.Value | Should -Be "$file", row, 'trap row', 1
        ($row | ConvertTo-Csv)[0] | Should -Be $columns
        $row | & { param([Parameter(ValueFromPipelineByPropertyName)] $Path) process { $Path } } 2>$null | Should -BeNullOrEmpty

        Invoke-Expression "Get-MemoryItem trap | $_ -ErrorAction Stop"
        (Test-Memory trap, row), (Test-Memory host), (Test-Path $file) | Should -Be $false, $true, $true
    }
}

Describe 'Expiry' {
    BeforeEach { $null = Use-TestStore }
    AfterEach { Close-TestStore }

    It 'takes <Typed> for <Seconds> seconds' -ForEach @(
        @{ Typed = '-ExpiresIn 90s'; Seconds = 90 }
        @{ Typed = '-ExpiresIn 40000s'; Seconds = 40000 }
        @{ Typed = '-ExpiresIn 5m'; Seconds = 300 }
        @{ Typed = '-ExpiresIn 1.5H'; Seconds = 5400 }
        @{ Typed = '-ExpiresIn 7d'; Seconds = 604800 }
        @{ Typed = '-ExpiresIn:0.5d'; Seconds = 43200 }
        @{ Typed = '-ExpiresIn "2d"'; Seconds = 172800 }
    ) {
        & ([scriptblock]::Create("Set-Memory a 1 $Typed"))
        $Seconds - ((Get-MemoryItem a).ExpiresAt.ToUniversalTime() - [datetime]::UtcNow).TotalSeconds |
            ForEach-Object { [Math]::Abs($_) } | Should -BeLessThan 30
    }

    It 'refuses <_>' -ForEach 'd', '5ms', '1w', '-5m', '1h30m' {
        { Set-Memory a 1 -ExpiresIn $_ } | Should -Throw "*'$_'*"
    }

    It 'goes from a key that a merge sets again, also to the same value' {
        Set-Memory a, x 1 -ExpiresIn 1h
        Set-Memory a @{ x = 1 } -Merge
        (Get-MemoryItem a).ExpiresAt | Should -BeNullOrEmpty
    }

    It 'is kept by a merge, or set for the whole merged fact' {
        Set-Memory a @{ x = 1 }
        Set-Memory a @{ y = 2 } -Merge -ExpiresIn 1h
        Set-Memory a @{ z = 3 } -Merge
        (Get-MemoryItem a | Where-Object ExpiresAt).Key | Should -Be x, y, z
    }
}

Describe 'A map of many records on Sqlite' {
    AfterEach { Close-TestStore }

    It 'comes back whole after <_>' -ForEach @(
        'Set-Memory other 1'
        'Set-Memory other @{ a = 1, 2 }; Set-Memory job,7,more @{ deep = 1, @(2) }; Remove-Memory job,9; Add-Memory job,3,log c'
        'Set-Memory job,5,log gone -ExpiresIn 0; Set-Memory job,6 @{ a = @{ b = 1 } } -ExpiresIn 0'
        'Set-Memory job,5,long ("x" * 5000)'
        'Set-Memory other (1..20000)'
        'Rename-Item Memory:/job/8 eight; $null = Pop-Memory job,2,log -First; Set-Memory job,1 $null'
    ) {
        $jobs = [ordered] @{}
        1..1200 | ForEach-Object { $jobs["$_"] = [pscustomobject] @{ n = $_; log = 'a', 'b'; none = @{} } }
        $change = [scriptblock]::Create($_)
        $wanted, $read = foreach ($brain in 'Memory', 'Sqlite') {
            $null = Use-TestStore $brain
            Set-Memory job $jobs
            & $change
            "$(ConvertTo-Text (Get-Memory job)) $((Get-Memory job)['4'].GetType())"
        }
        $read | Should -BeExactly $wanted
    }
}
