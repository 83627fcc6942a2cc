# What the module says about a likely slip.
BeforeAll {
    . $PSScriptRoot/Support.ps1

    function Get-Failure([scriptblock] $Block) { try { $null = & $Block } catch { $_ } }

    function Get-Warning([scriptblock] $Block) {
        & { try { & $Block } catch { } } 3>&1 | Where-Object { $_ -is [Management.Automation.WarningRecord] } |
            ForEach-Object Message
    }
}

Describe 'A first attempt' {
    BeforeEach { $store, $n = (Use-TestStore), 0 }
    AfterEach { Close-TestStore }

    It 'with spaces between keys is told of commas: <Code>' -ForEach @(
        @{ Code = { Set-Memory job 42 x }; Id = 'PositionalParameterNotFound' }
        @{ Code = { remember greeting hello world }; Id = 'PositionalParameterNotFound' }
        @{ Code = { Get-Memory job 42 }; Id = 'PositionalParameterNotFound' }
        @{ Code = { Find-Memory job * }; Id = 'PositionalParameterNotFound' }
        @{ Code = { Update-Memory job 42 { $_++ } }; Id = 'CannotConvertArgumentNoMessage' }
    ) {
        Get-Warning $Code | Should -BeLike '*too many arguments*commas between keys*'
        (Get-Failure { & $Code 3> $null }).FullyQualifiedErrorId | Should -BeLike "$Id,*"
        (Get-Memory).Count | Should -Be 0
    }

    It 'with another fault in its arguments is not told of commas: <_>' -ForEach @(
        { Set-Memory a 1 -Frce }, { Set-Memory a 1 -ExpiresIn soon }, { Get-MemoryStore a b }, { @() | Remove-Memory },
        { $more = @{ ExpiresIn = 'soon' }; Set-Memory a 1 @more }
    ) {
        Get-Warning $_ | Should -BeNullOrEmpty
    }

    It 'to pipe a value, with spaces between keys, is told of commas' {
        { 'x' | Set-Memory job 42 -ErrorAction Stop } | Should -Throw '*commas between keys*' -ErrorId 'InvalidValue,*'
    }

    It 'to update what is not there is told of -Default: <Code>' -ForEach @(
        @{ Code = { Update-Memory new { $_.x = 1 } }; Id = 'PropertyNotFound' }
        @{ Code = { Update-Memory new { $_['x']++ } }; Id = 'NullArray' }
        @{ Code = { Update-Memory new { $PSItem.Add('x', 1) } }; Id = 'InvokeMethodOnNull' }
        @{ Code = { Update-Memory new -To { $_.x = 1; $_ } }; Id = 'PropertyNotFound' }
    ) {
        $failure = Get-Failure $Code
        "$failure" | Should -BeLike '*no value at new yet*-Default @{}*'
        $failure.FullyQualifiedErrorId | Should -BeLike "$Id,*"
        Test-Memory new | Should -BeFalse
    }

    It 'whose update fails for another reason is not told of -Default: <_>' -ForEach @(
        { Update-Memory new { $_ = 1; $unset.x = 1 } }, { Update-Memory new -Default 5 { $_.x = 1 } }
    ) {
        "$(Get-Failure $_)" | Should -BeLike "The property 'x' cannot be found*can be set."
    }

    It 'to count in a block is warned once: <_>' -ForEach @(
        { Update-Memory a { $_++; $n++ } }
        { Invoke-MemoryOnce a { Get-Date; $n += 2 } }
        { Invoke-MemoryLock a { if ($true) { --$n } } }
        { Invoke-MemoryOnce a { try { Get-Date } catch { $n = $true } } }
        { Invoke-MemoryTransaction { foreach ($key in 'a', 'b') { Set-Memory $key 1; $n++ } } }
        { Set-Memory list 1, 2; Remove-Memory list -When { $n++; $false } }
    ) {
        $code = $_
        $warnings = @(Get-Warning { & $code; & $code })
        $warnings.Count | Should -Be 1
        $warnings[0] | Should -BeLike '*own copy of $n*$script:n.'
    }

    It 'whose block can use its count is not warned: <_>' -ForEach @(
        { Update-Memory a { $n++; $_ = $n } }
        { Update-Memory a { $_ = ++$n } }
        { Invoke-MemoryOnce a { $n++; "try $n" } }
        { Invoke-MemoryLock a { $script:firstAttempts++ } }
        { Invoke-MemoryLock a { $PSDefaultParameterValues += @{} } }
        { function Get-Depth { $n }; Invoke-MemoryLock a { $n++; Get-Depth } }
        { function Get-Depth { $n }; Invoke-MemoryLock a { foreach ($i in 1, 2) { Get-Depth; $n++ } } }
        { New-Variable shared 0 -Option AllScope; Invoke-MemoryLock a { $shared++ } }
        { Set-Memory a { $n++ } }
        { Invoke-MemoryLock a { $WhatIfPreference = $false; Set-Memory b 1 } }
    ) {
        & $_ 3>&1 | Where-Object { $_ -is [Management.Automation.WarningRecord] } | Should -BeNullOrEmpty
    }

    It 'to hand a store to another process is told to open it there' {
        $serializer = [Management.Automation.PSSerializer]
        $copy = $serializer::Deserialize($serializer::Serialize($store))
        { Get-Memory a -Store $copy } | Should -Throw '*Start-Job*New-MemoryStore*' -ErrorId 'CannotConvertArgumentNoMessage,*'
        { Use-MemoryStore $copy } | Should -Throw '*Start-Job*New-MemoryStore*'
    }

    It 'to give a path as the store is told to open it' {
        { Get-Memory a -Store ./state.db } | Should -Throw '*no named store*New-MemoryStore*'
    }

    It 'to let a setting expire is told that config is special' {
        Use-MemoryStore -Default
        { Set-Memory config, a 1 -ExpiresIn 5 -ErrorAction Stop } | Should -Throw '*outside config*'
    }
}

Describe 'A call that is valid but often a slip' {
    BeforeAll {
        $ownHome, $env:REMEMBER_HOME = $env:REMEMBER_HOME, "$TestDrive/home"
        $console, $unattended = 'function PSConsoleHostReadLine { }', '' | ForEach-Object {
            $shell = [powershell]::Create()
            $null = $shell.AddScript("Import-Module `$args[0]; Use-MemoryStore -Default; $_").AddArgument($ModulePath).Invoke()
            $shell
        }

        function Get-Said([powershell] $Shell, [string] $Code) {
            $Shell.Commands.Clear()
            $Shell.Streams.ClearStreams()
            $null = $Shell.AddScript($Code).Invoke()
            @($Shell.Streams.Warning) + @($Shell.Streams.Error) -join ' '
        }
    }
    AfterAll {
        $null = Get-Said $console 'Remove-Memory temp; Close-MemoryStore'
        $console.Dispose()
        $unattended.Dispose()
        $env:REMEMBER_HOME = $ownHome
    }

    It 'is explained at the console, and nowhere else: <Code>' -ForEach @(
        @{ Code = 'Add-Memory q a,b'; Says = "*one element*'a', 'b' | Add-Memory q" }
        @{ Code = 'Set-Memory temp 21'; Says = 'temp is kept only in memory*' }
    ) {
        Get-Said $console $Code | Should -BeLike $Says
        Get-Said $unattended $Code | Should -BeNullOrEmpty
        Set-Content $TestDrive/script.ps1 $Code
        Get-Said $console "& '$TestDrive/script.ps1'" | Should -BeNullOrEmpty
    }

    It 'is told from one that is clear: <_>' -ForEach @(
        "'a', 'b' | Add-Memory q", 'Add-Memory q a', 'Set-Memory temp @{}; Set-Memory temp,a 1',
        'Set-Memory temp 21 -Store (New-MemoryStore Memory)'
    ) {
        Get-Said $console $_ | Should -BeNullOrEmpty
    }
}

Describe 'At the prompt' {
    BeforeAll {
        $store = Use-TestStore
        Set-Memory job @{ 42 = @{ state = 'done' }; 'a.b' = 1; a = @{ b = 2 } }
        $shell = [powershell]::Create()
        $null = $shell.AddCommand('Import-Module').AddArgument("$ModulePath").AddStatement().
        AddCommand('Use-MemoryStore').AddArgument($store).Invoke()

        function Get-Hint([string] $Line) {
            $shell.Commands.Clear()
            $shell.Streams.ClearStreams()
            $null = $shell.AddScript($Line).Invoke()
            "$($shell.Streams.Warning)$($shell.Streams.Error)"
        }
    }
    AfterAll { $shell.Dispose(); Close-TestStore }

    It '<Line> gets the hint <Hint>' -ForEach @(
        @{ Line = 'Get-Memory job/42'; Hint = 'something is at job,42.' }
        @{ Line = 'Test-Memory job.42'; Hint = 'something is at job,42.' }
        @{ Line = 'Get-MemoryItem "job,42"'; Hint = 'something is at job,42.' }
        @{ Line = 'Show-Memory job\42,state'; Hint = 'something is at job,42,state.' }
        @{ Line = 'Get-Memory job,*'; Hint = "Use Find-Memory job,'*'." }
        @{ Line = 'Remove-Memory job/4*'; Hint = "Use Find-Memory job,'4*'." }
        @{ Line = 'Find-Memory job/*'; Hint = "job,'*' has a match" }
        @{ Line = 'Find-Memory job -Where @{ state = "done" }'; Hint = "use job,'*'." }
    ) {
        Get-Hint $Line | Should -Match ([regex]::Escape($Hint))
    }

    It '<_> gets none' -ForEach 'Get-Memory job/43', 'Get-Memory job,a.b', 'Get-Memory job,x*', 'Get-Memory "job["',
    'function Get-Job { Get-Memory job/42 }; Get-Job' {
        Get-Hint $_ | Should -Be ''
    }

    It 'a script gets none' {
        Set-Content $TestDrive/script.ps1 'Get-Memory job/42'
        Get-Hint ". '$TestDrive/script.ps1'" | Should -Be ''
    }

    It 'Tab completes <Line> to <Offered>' -ForEach @(
        @{ Line = 'Find-Memory j'; Offered = 'job' }
        @{ Line = 'Find-Memory job,4'; Offered = '42' }
        @{ Line = 'Find-Memory job,*,s'; Offered = 'state' }
        @{ Line = 'Find-Memory j?b,4*,'; Offered = 'state' }
        @{ Line = 'Export-Memory x.json -Exclude '; Offered = 'job' }
        @{ Line = 'Export-Memory x.json -Que job -Exclude a,4'; Offered = '42' }
    ) {
        (TabExpansion2 $Line).CompletionMatches.CompletionText | Should -Be $Offered
    }

    It 'Tab offers a pattern that finds just its key' {
        'a*', 'ab', 'x[1]', 'tick`' | ForEach-Object { Set-Memory odd, $_ $_ }
        (TabExpansion2 'Find-Memory odd,').CompletionMatches |
            ForEach-Object { (Invoke-Expression "Find-Memory odd,$($_.CompletionText)").Value } |
            Should -Be 'a*', 'ab', 'x[1]', 'tick`'
    }
}
