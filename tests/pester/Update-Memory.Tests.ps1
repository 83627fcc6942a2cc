using namespace System.Text

BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1
    class Step { static [int] $Size = 10000 }
}

Describe 'Update-Memory' {
    BeforeEach { $store = Use-TestStore Sqlite }
    AfterEach { Close-TestStore }

    It 'stores what $_ holds, and emits the output of the block or the new fact' {
        Update-Memory n { $_++ } | Should -BeNullOrEmpty
        Update-Memory n { ($_++) } | Should -Be 1
        Update-Memory n { ($PSItem++) } -PassThru | Should -Be 3
        Update-Memory n -To { $_ * 10 } -PassThru | Should -Be 30
    }

    It 'starts from a copy of the default' {
        $default = @{ list = @() }
        'a', 'b' | ForEach-Object { Update-Memory m, $_ { $_.list += 1 } -Default $default }
        Update-Memory m, c -To { $_ + 1 } -Default { 4 }
        ConvertTo-Text (Get-Memory m) | Should -Be '{"a":{"list":[1]},"b":{"list":[1]},"c":5}'
    }

    It 'keeps a list of none or one a list' {
        Set-Memory m ([ordered] @{ none = @(); one = @('x') })
        Get-MemoryItem m | Update-Memory { $_ = $_ }
        ConvertTo-Text (Get-Memory m) | Should -Be '{"none":[],"one":["x"]}'
    }

    It 'keeps the order of a map that += has made a plain hashtable' {
        'm', 'a', 'z', 'k', 'b', 'y' | ForEach-Object { Set-Memory m, inner, $_ 1 }
        Update-Memory m { $_.inner += @{ new = 2 } }
        (Get-Memory m, inner).Keys | Should -Be m, a, z, k, b, y, new
    }

    It 'binds piped entries with either kind of block' {
        Set-Memory m ([ordered] @{ a = 1; b = 2 })
        Get-MemoryItem m | Update-Memory { $_ += 10 }
        Get-MemoryItem m | Update-Memory -To { $_ * 2 } -PassThru | Should -Be 22, 24
    }

    It 'sees the variables, closure, module, classes and namespaces of its caller' {
        $step = 1
        Update-Memory n { $_ += $step }
        Update-Memory n (& { $step = 10; { $_ += $step }.GetNewClosure() })
        $module = New-Module {
            $step = 100
            function Add-Own { Update-Memory n { $_ += $step } }
            function Use-Given($block) { Update-Memory n $block }
        }
        & $module { Add-Own }
        & $module { Use-Given $args[0] } { $_ += $step * 1000 }
        Update-Memory n { $_ += [StringBuilder]::new('ten thousand').Length * [Step]::Size }
        Get-Memory n | Should -Be 121111
    }

    It 'commits on return, also from inside a switch' {
        Update-Memory n { $_ = 1; switch (5) { 5 { return } }; $_ = 2 }
        Get-Memory n | Should -Be 1
    }

    It 'stores nothing after <Name>' -ForEach @(
        @{ Name = 'a throw'; Block = { $_++; throw 'no' } }
        @{ Name = 'a failed command'; Block = { $_++; Copy-Item $TestDrive/missing $TestDrive/copy } }
        @{ Name = 'a failed statement'; Block = { $_++; 1 / 0 } }
        @{ Name = 'a failed program'; Block = { $_++; dotnet no-such-command *> $null } }
    ) {
        Set-Memory n 1
        $ErrorActionPreference = 'Continue'
        { Update-Memory n $Block } | Should -Throw
        Get-Memory n | Should -Be 1
    }

    It 'stores nothing after break, and says so' {
        { foreach ($once in 1) { Update-Memory n { $_++; break } } } | Should -Throw "*'break'*" -ErrorId 'BlockLeftEarly,*'
        Test-Memory n | Should -BeFalse
    }

    It 'reports an error at the line of the caller' {
        $block = { $_++
            Get-Item $TestDrive/missing }
        try { Update-Memory n $block } catch { $where = $_.InvocationInfo }
        $where.ScriptName, $where.ScriptLineNumber | Should -Be $PSCommandPath, ($block.StartPosition.StartLine + 1)
    }

    It 'emits after the commit' {
        Update-Memory n { $_++; 1; 2 } | Select-Object -First 1 | Should -Be 1
        Get-Memory n | Should -Be 1
    }

    It 'refuses (<Refuses>) { <Text> } on <Value>' -ForEach @(
        @{ Text = '$_ + 1'; Value = 1; Refuses = $true }
        @{ Text = '5'; Value = 1; Refuses = $true }
        @{ Text = '$_.ToUpper()'; Value = 'a'; Refuses = $true }
        @{ Text = '$_.a + 1'; Value = @{ a = 1 }; Refuses = $true }
        @{ Text = '$_ + 3'; Value = 1, 2; Refuses = $true }
        @{ Text = '$_ | Sort-Object'; Value = 2, 1; Refuses = $true }
        @{ Text = '$_.Where{ $_ -gt 1 }'; Value = 2, 1; Refuses = $true }
        @{ Text = 'switch ($_) { new { $_ = "running" } }'; Value = 'new'; Refuses = $true }
        @{ Text = '$_ | ForEach-Object { if ($_.a -gt 1) { $_.a = 0 } }'; Value = , @{ a = 1 }; Refuses = $false }
        @{ Text = 'if ($_ -gt 5) { $_ = 0 }'; Value = 1; Refuses = $false }
        @{ Text = '$_.Remove("b")'; Value = @{ a = 1 }; Refuses = $false }
        @{ Text = '$m = $_; $m.a = 2'; Value = @{ a = 1 }; Refuses = $false }
        @{ Text = 'param($m) $m.a = 2'; Value = @{ a = 1 }; Refuses = $false }
        @{ Text = '$_[0]++'; Value = 1, 2; Refuses = $false }
    ) {
        Set-Memory n $Value
        (Get-ErrorId { Update-Memory n ([scriptblock]::Create($Text)) }) -eq 'InvalidBlock' | Should -Be $Refuses
    }

    It 'refuses a block of the wrong kind: <_>' -ForEach @(
        'Update-Memory n -To { $_++ }', 'Update-Memory list -To { $_ += "c" }', 'Update-Memory list -To { $_[0] = "c" }'
        'Update-Memory missing { $_ + 1 }', 'Update-Memory n { $_ + 1 } -ExpiresIn 1m'
    ) {
        Set-Memory n 5
        Set-Memory list a, b
        [scriptblock]::Create($_) | Should -Throw -ErrorId 'InvalidBlock,*'
        ConvertTo-Text (Get-Memory) | Should -Be '{"n":5,"list":["a","b"]}'
    }

    It 'gives the number that the block made, even if its window ends meanwhile' {
        Update-Memory c { $_++ } -ExpiresIn 0.2
        Update-Memory c { $_ = 7; Start-Sleep -Milliseconds 300 } -ExpiresIn 0 -PassThru | Should -Be 7
    }

    It 'keeps a list a list under -To' {
        Set-Memory m ([ordered] @{ one = 1, 2; none = 1, 1; two = 2, 3 })
        Get-MemoryItem m | Update-Memory -To { $_ | Where-Object { $_ -gt 1 } }
        ConvertTo-Text (Get-Memory m) | Should -Be '{"one":[2],"none":[],"two":[2,3]}'
    }

    It 'gives <Gives> for -To { <Text> } on <List>' -ForEach @(
        @{ List = '[["a",1],["b",2]]'; Text = '$_ | Where-Object { $_[0] -eq "b" }'; Gives = '[["b",2]]' }
        @{ List = '[[[1]],[],3]'; Text = '$_ | Select-Object -First 1'; Gives = '[[[1]]]' }
        @{ List = '[[]]'; Text = '$_'; Gives = '[[]]' }
        @{ List = '[1,null]'; Text = '$_ | Where-Object { -not $_ }'; Gives = '[null]' }
        @{ List = '[1]'; Text = '(2, 3), (4, 5)'; Gives = '[[2,3],[4,5]]' }
    ) {
        Set-Memory rows (ConvertFrom-Json $List -NoEnumerate)
        Update-Memory rows -To ([scriptblock]::Create($Text))
        ConvertTo-Text (Get-Memory rows -NoEnumerate) | Should -Be $Gives
    }

    It 'refuses -To {<_>}, whose one list could be a row or the whole list' -ForEach @(
        { , @(3, 4) }, { $rows = , @(3, 4); $rows }, { , $_ }, { , @() }, { $_ | ForEach-Object { , ($_ + 5) } }
    ) {
        Set-Memory rows (, (1, 2))
        $block = $_
        { Update-Memory rows -To $block } | Should -Throw '*assign the new list to $_.' -ErrorId 'InvalidValue,*'
        ConvertTo-Text (Get-Memory rows -NoEnumerate) | Should -Be '[[1,2]]'
    }

    It 'refuses to replace what its own block wrote' {
        Update-Memory m { $_ = @{ a = 1 }; Set-Memory other 1 }
        Get-ErrorId { Update-Memory m { $_.a++; Set-Memory m, b 2 } } | Should -Be OwnQue
        ConvertTo-Text (Get-Memory m) | Should -Be '{"a":1}'
    }

    It 'leaves alone the YAML numbers that it does not change' {
        $lines = 'm:', '  rate: 1e3', '  commit: 1234e10', '  odd: [5., +1.0]', '  port: 80'
        Set-Content $TestDrive/numbers.yaml $lines
        Update-Memory m { $_.port++ } -Store (New-MemoryStore Yaml $TestDrive/numbers.yaml)
        Get-Content $TestDrive/numbers.yaml | Should -Be ($lines -replace 80, 81)
    }

    It 'does not run the block for a write that cannot succeed' {
        Set-Memory n 1
        Get-ErrorId { Update-Memory n, deeper { throw 'It ran.' } } | Should -Be NotAMap
    }

    It 'stores nothing after Ctrl+C, and locks nobody out' {
        $inside = [Threading.ManualResetEventSlim]::new()
        $run = Start-Runspace -ArgumentList $store, $inside {
            param($store, $inside)
            Update-Memory n -Store $store { $_ = 100; $inside.Set(); Start-Sleep 100 }
        }
        $inside.Wait(60000) | Should -BeTrue
        $run.Shell.Stop()
        Update-Memory n { $_++ } -PassThru | Should -Be 1
    }
}

Describe 'Update-Memory on <_>' -ForEach ($Databases + 'Memory') {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain @{ History = '1d' } }
    AfterEach { Close-TestStore }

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
}
