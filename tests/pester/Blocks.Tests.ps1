BeforeAll {
    . $PSScriptRoot/Support.ps1
    $null = New-Module Mail {
        function Write-Simple { Write-Error soft; 'went on' }
        function Write-Advanced { [CmdletBinding()] param() Write-Error soft; 'went on' }
        function Write-Own {
            [CmdletBinding()] param()
            $PSCmdlet.WriteError([Management.Automation.ErrorRecord]::new([Exception] 'soft', 'soft', 'NotSpecified', $null))
        }
        function Use-Cmdlet { [CmdletBinding()] param() Get-Item /no/such/soft }
        function Use-Continue { Get-Item /no/such/soft -ErrorAction Continue }
        function Stop-Work { [CmdletBinding()] param() throw 'soft' }
        function Test-Inside {
            try { Get-Item /no/such -ErrorAction Stop } catch { }
            Get-Item /no/such -ErrorAction SilentlyContinue
            Get-Item /no/such 2> $null
            $ErrorActionPreference
        }
        function Start-Program { & $args[0] $args[1] "exit $($args[2])" }
        function Invoke-Step($Block) { Invoke-MemoryOnce step $Block }
        function Invoke-Work($Block) { Invoke-MemoryQueue q $Block }
    } | Import-Module -PassThru
    function Invoke-Own { Write-Advanced @args }
    Set-Content ($script = "$TestDrive/exit.ps1") 'exit $args[0]'
    $shell = $IsWindows ? 'cmd' : 'sh'
    $run = $IsWindows ? '/c' : '-c'

    # Each gives whether what the block decided was stored.
    $kinds = [ordered] @{
        Step        = { Invoke-MemoryOnce done $args[0] }
        Queue       = { Add-Memory q, todo 1; Invoke-MemoryQueue q -MaxTries 1 -MaxFailures 0 $args[0]; Set-Memory done 1 }
        Transaction = { $inner = $args[0]; Invoke-MemoryTransaction ([scriptblock]::Create("Set-Memory done 1; $inner")) }
        Update      = { Update-Memory done ([scriptblock]::Create("`$_ = 1; $($args[0])")) }
        To          = { Update-Memory done -To ([scriptblock]::Create("1; $($args[0])")) }
        When        = { Set-Memory m, a 1; Remove-Memory m -When $args[0]; Set-Memory done 1 }
    }
    function Get-Outcome([scriptblock] $Block) {
        foreach ($kind in $kinds.Keys) {
            Remove-Memory @() -Force
            $threw = try { $null = & $kinds[$kind] $Block 2> $null 3> $null; $false } catch { $true }
            "$kind $($threw ? 'failed' : 'ended') $((Test-Memory done) ? 'stored' : 'nothing')"
        }
    }
}
AfterAll { Remove-Module Mail }

Describe 'The rule for failure:' {
    BeforeEach { $null = Use-TestStore }
    AfterEach { Close-TestStore }

    It 'every kind of block fails for {<_>}' -ForEach @(
        { throw 'soft' }, { Write-Error soft }, { Get-Item /no/such }, { Stop-Work }
        { Write-Simple }, { Write-Advanced }, { Write-Own }, { Use-Cmdlet }, { Use-Continue }, { Invoke-Own }
        { $null = Write-Advanced; 'later' }, { 1, 2 | ForEach-Object { Write-Simple } }, { Write-Simple -ErrorAction Stop }
        { try { Write-Advanced } catch { } }, { Write-Advanced -ErrorAction Continue; Write-Simple }
        { $ErrorActionPreference = 'Stop'; Write-Simple }, { Invoke-MemoryLock l { Write-Simple } }
        { 1 | ForEach-Object -Parallel { Write-Error soft } }
        { & $shell $run 'exit 3' }, { & $script 3 }, { if ($script) { & $script 3 } }
        { $ErrorActionPreference = 'Stop'; & $script 3 }, { & $script 3; Write-Host done }, { & $script 3 || 'handled' }
        { & $script 3; $null = $LASTEXITCODE }, { & $script 3 -ErrorAction Ignore }, { . $script 3; & $script 0 }
        { $ErrorActionPreference = 'Continue'; & $script 3 }, { $ErrorActionPreference = 'Continue'; & $shell $run 'exit 3' }
        { Start-Program $shell $run 3 }, { Start-Program $shell $run 3; Write-Host done }, { Get-Item none 2> $null }
        { break }, { continue }, { exit 0 }, { 1 | ForEach-Object { exit } }
    ) {
        Get-Outcome $_ | Should -Be $kinds.Keys.ForEach{ "$_ failed nothing" }
    }

    It 'each record of -When is judged alone, whatever the one before allowed: {<_>}' -ForEach @(
        { if ($_ -eq 1) { $ErrorActionPreference = 'Continue' }; Write-Simple }
        { if ($_ -eq 1) { $PSNativeCommandUseErrorActionPreference = $false }; & $script 3 }
    ) {
        $block = $_
        Set-Memory m 1, 2
        { Remove-Memory m -When $block 2> $null } | Should -Throw
        Get-Memory m | Should -Be 1, 2

        Set-Memory m 1, 1
        { Remove-Memory m -When $block 2> $null } | Should -Not -Throw
    }

    It 'every kind of block succeeds for {<_>}' -ForEach @(
        { try { Stop-Work } catch { } }, { try { Write-Advanced -ErrorAction Stop } catch { } }
        { Write-Simple 2> $null }, { Use-Cmdlet 2>&1 | ForEach-Object { "$_" } }, { Write-Advanced -ErrorAction SilentlyContinue }
        { Write-Advanced -ErrorAction Continue }, { Write-Own -ea Continue }, { Write-Simple -ErrorAction Continue }
        { Invoke-Own -ErrorAction Continue }, { Get-Item /no/such -ErrorAction Continue }, { Write-Error soft -ea Continue }
        { $ErrorActionPreference = 'Continue'; Write-Simple; Get-Item /no/such }, { Test-Inside }
        { Invoke-MemoryOnce inner { Write-Advanced -ErrorAction Continue } }
        { & $shell $run 'echo noise >&2' }, { try { & $shell $run 'exit 3' } catch { } }
        { & $script 0 }, { try { & $script 3 } catch { if ($LASTEXITCODE -ne 3) { throw } } }
        { $PSNativeCommandUseErrorActionPreference = $false; & $script 3; & $shell $run 'exit 3'; Start-Program $shell $run 3 }
        { & { $PSNativeCommandUseErrorActionPreference = $false; & $script 3; . $script 3 } }
        { Start-Program $shell $run 3; Start-Program $shell $run 0 }
        { try { Invoke-MemoryOnce inner { Start-Program $shell $run 3 } } catch { } }
        { foreach ($n in 1, 2) { continue }; 'no exit code of its own' }
    ) {
        $global:LASTEXITCODE = 7
        Get-Outcome $_ | Should -Be $kinds.Keys.ForEach{ "$_ ended stored" }
    }

    It 'the first error ends the script, the others are shown, and other modules keep their preferences' {
        $seen = [Collections.Generic.List[string]]::new()
        { Invoke-MemoryOnce step { Use-Cmdlet; Write-Simple } 2>&1 3> $null | ForEach-Object { $seen.Add($_) } } |
            Should -Throw '*such?soft*does not exist*'
        $seen | Should -Be soft
        Invoke-MemoryOnce step { Test-Inside } | Should -Be $global:ErrorActionPreference
    }

    It 'published modules that handle their own errors do not fail a step' {
        $pester = Join-Path (Get-Module Pester).ModuleBase Pester.psd1
        Invoke-Child -Spec @{ Brain = 'Memory' } -ArgumentList $pester, "$TestDrive" {
            param($pester, $folder)
            $ErrorActionPreference = 'Continue'
            Import-Module $pester
            Invoke-MemoryOnce tests {
                $tests = New-PesterContainer -ScriptBlock { Describe a { It b { 1 | Should -Be 2 }; It c { } } }
                $PSNativeCommandUseErrorActionPreference = $false
                (Invoke-Pester -Container $tests -PassThru -Output None).PassedCount
            }
            Invoke-MemoryOnce manifest {
                New-PSScriptFileInfo $folder/tool.ps1 -Description tool -Force
                Test-PSScriptFileInfo $folder/tool.ps1
            }
            foreach ($name in 'green', 'red') {
                $tests = New-PesterContainer -ScriptBlock { Describe a { It b { $name | Should -Be green } } }
                try { Invoke-MemoryOnce $name { Invoke-Pester -Container $tests -Output None } 3> $null } catch { }
                Test-Memory $name
            }
        } | Should -Be 1, True, True, False
    }

    It 'a block that runs under $WhatIfPreference records nothing' {
        Add-Memory q, todo 1
        & { $WhatIfPreference = $true; Invoke-Step { 'pretended' }; Invoke-Work { 'never' } 3> $null } | Should -Be pretended
        (Test-Memory step), (Get-Memory q, todo) | Should -Be $false, 1
    }
}

Describe 'Under pwsh -File' {
    BeforeEach { $spec = New-StoreSpec Sqlite; $store = Use-TestStore $spec }
    AfterEach { Close-TestStore }

    It '<Code> ends the script, and stores nothing' -ForEach @(
        @{ Code = 'Invoke-MemoryOnce a { & (New-Module { }) { Write-Error soft } }'; With = 'soft' }
        @{ Code = 'Invoke-MemoryOnce a { ConvertTo-SecureString x -AsPlainText }'; With = 'SecretRefused' }
        @{ Code = 'Invoke-MemoryOnce a { & $script 1; Write-Host done }'; With = 'exit code 1. To allow*Preference = $false' }
        @{ Code = 'Invoke-MemoryOnce a { & $shell $run "exit 1"; if ($LASTEXITCODE) { 1 } }'; With = 'catch the error, or set' }
        @{ Code = 'Invoke-MemoryOnce a { & (New-Module { }) { & $args[0] 1 } $script; 1 }'; With = 'left $LASTEXITCODE at 1' }
        @{ Code = 'Invoke-MemoryOnce a { exit 0 }'; With = "nothing was stored*'return'" }
        @{ Code = 'Invoke-MemoryOnce a { Set-Memory a,web1 1 }'; With = 'OwnQue' }
        @{ Code = 'Invoke-MemoryOnce a { 1 | % -Parallel { ipmo $env:MODULE; Add-Memory a,log 1 } }'; With = 'at or beneath a' }
        @{ Code = 'Update-Memory a { $_ = @{}; Set-Memory a,log x }'; With = 'OwnQue' }
        @{ Code = 'Update-Memory a { $_ + 1 }'; With = 'InvalidBlock' }
        @{ Code = 'Update-Memory a -Default 1,2 -To { $_ += 3 }'; With = 'leave out -To' }
        @{ Code = '1, 2 | Add-Memory q,todo; Invoke-MemoryQueue q -MaxTries 1 { throw "no" }'; With = '2 items*QueueFailed' }
        @{ Code = 'Add-Memory q,todo 1; Invoke-MemoryQueue q -MaxTries 1 { continue }'; With = "'return'*QueueFailed" }
        @{ Code = 'function Send([string] $Id) { Invoke-MemoryOnce a,$Id { } }; Send'; With = 'empty key*InvalidQue' }
        @{ Code = 'Invoke-MemoryOnce a,1.10 { }'; With = 'in quotes*InvalidQue' }
        @{ Code = 'Invoke-MemoryLock a,$site { }'; With = 'InvalidQue' }
        @{ Code = 'Get-Memory a -Required'; With = 'ItemNotFound' }
        @{
            Code = '$b = { $_++ }; Start-ThreadJob { ipmo $env:MODULE; Update-Memory a $using:b } | Receive-Job -Wait -ea Stop'
            With = 'another runspace'
        }
    ) {
        Invoke-Scheduled "`$script, `$shell, `$run = '$script', '$shell', '$run'; $Code" $spec | Assert-Ended $With
        Test-Memory a | Should -BeFalse
    }

    It 'exit 3 in a block ends the script with 3, and says that nothing was stored' {
        $ended = Invoke-Scheduled 'Invoke-MemoryOnce a { exit 3 }' $spec
        $ended.ExitCode, (Test-Memory a) | Should -Be 3, $false
        $ended.Errors | Should -BeLike "*nothing was stored*'return'*"
    }

    It 'a worker finishes the other items before it fails' {
        1..3 | Add-Memory q, todo
        $ended = Invoke-Scheduled 'Invoke-MemoryQueue q -MaxTries 1 { if ($_ -eq 1) { throw "no" }; Add-Memory done $_ }' $spec
        $ended | Assert-Ended QueueFailed
        Get-Memory done | Should -Be 2, 3
        (Invoke-Scheduled 'Invoke-MemoryQueue q { }' $spec).ExitCode | Should -Be 0
    }
}

Describe 'A script in a block' {
    BeforeEach { $null = Use-TestStore }
    AfterEach { Close-TestStore }

    It '{<_>} fails when the script exits with 3' -ForEach @(
        { & $deploy -Early }
        { <# PSNativeCommandUseErrorActionPreference #> & $deploy }
        { if ($false) { $PSNativeCommandUseErrorActionPreference = $false }; & $deploy }
        { & $deploy -Note ' -ea Ignore' -E 1 }
        { if ($deploy) { & $deploy } }
        { if ($deploy) { return & $deploy }; 1 }
        { foreach ($n in 1, 2) { & $deploy } }
        { switch (1) { 1 { $out = & $deploy } } }
        { $true && & $deploy }
        { function Start-Deploy { & $deploy }; Start-Deploy }
        { & (New-Module { }) { & $args[0] } $deploy }
        { 1, 2 | ForEach-Object { & $deploy } }
        { Invoke-MemoryLock l { & $deploy } }
        { & (Get-Command $deploy) }
        { Set-Content $deploy '$ErrorActionPreference = "Ignore"; exit 3'; & $deploy }
        { Set-Content $deploy '[CmdletBinding()] param() exit 3'; & $deploy }
        { Set-Content $deploy '$PSNativeCommandUseErrorActionPreference = $false; exit 3'; & $deploy }
        { function Start-Deploy { & $deploy; if ($LASTEXITCODE) { 'handled' } }; Start-Deploy }
        { & $deploy; & { Get-Date } }
        { $out = & $deploy; $out }
        { & $deploy | ForEach-Object { } -End { Get-Date } }
        { Set-Content $TestDrive/outer.ps1 '$ErrorActionPreference = "Continue"; & $deploy'; & $TestDrive/outer.ps1 }
    ) {
        Set-Content ($deploy = "$TestDrive/deploy.ps1") 'exit 3'
        $step = $_
        Get-ErrorId { Invoke-MemoryOnce step $step } | Should -Be ProgramExitedWithNonZeroCode
        Test-Memory step | Should -BeFalse
    }

    It '{<_>} has dealt with a script that exits with 3' -ForEach @(
        { try { & $deploy } catch { } }
        { function Start-Deploy { $PSNativeCommandUseErrorActionPreference = $false; & $deploy }; Start-Deploy }
        { try { Invoke-MemoryOnce inner { & $deploy } } catch { } }
    ) {
        Set-Content ($deploy = "$TestDrive/deploy.ps1") 'exit 3'
        $null = Invoke-MemoryOnce step $_
        Test-Memory step | Should -BeTrue
        (Get-Variable LASTEXITCODE -Scope Global).Attributes | Should -BeNullOrEmpty
    }
}

Describe 'A private member of PowerShell that is missing' {
    It 'refuses the command before its block runs' {
        Invoke-Child -Spec @{ Brain = 'Memory' } {
            $watch = [RememberModule.MemoryStore].Assembly.GetType('RememberModule.Blocks.ErrorWatch')
            $members = $watch.GetField('Private', [Reflection.BindingFlags] 'NonPublic, Static').GetValue($null)
            $null = $members.GetType().GetMethod('Property').Invoke($members, @([scriptblock], 'Gone'))
            try { Invoke-MemoryOnce a { [Console]::WriteLine('ran') } } catch { "$($_.FullyQualifiedErrorId) $_" }
        } | Should -BeLike 'UnsupportedPowerShell,* lacks Gone*'
    }
}
