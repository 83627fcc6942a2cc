BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'What is stored does not depend on the text of a script:' {
    BeforeEach { $null = Use-TestStore }
    AfterEach { Close-TestStore }

    It '<Code> lasts <Seconds> s' -ForEach @(
        @{ Seconds = 30; Code = 'Set-Memory a 1 -ExpiresIn ([math]::Floor([decimal] 30000 / 1000))' }
        @{ Seconds = 30; Code = 'Set-Memory a 1 -ExpiresIn ([math]::Floor(30000 / 1000))' }
        @{ Seconds = 30; Code = '$other = 30d; $s = [decimal] 30; Set-Memory a $other -ExpiresIn $s' }
        @{ Seconds = 259200; Code = '$keep = 3d; Set-Memory a 1 -ExpiresIn $keep' }
        @{ Seconds = 259200; Code = '$keep = 3d; 1 | ForEach-Object { Set-Memory a 1 -ExpiresI:$keep }' }
        @{ Seconds = 259200; Code = '$keep = if ($true) { 3d } else { 60 }; Set-Memory a 1 -ExpiresIn $keep' }
        @{ Seconds = 259200; Code = '$p = @{ ExpiresIn = 3d }; Set-Memory a ([decimal] 3) @p' }
        @{ Seconds = 259200; Code = '$p = @{}; $p.ExpiresIn = 3d; Set-Memory a 1 @p' }
        @{ Seconds = 259200; Code = '$c = @{ cache = @{ keep = 3d } }; Set-Memory a 1 -ExpiresIn $c.cache["keep"]' }
        @{ Seconds = 259200; Code = 'function f($For = 3d) { Set-Memory a 1 -ExpiresIn $For }; f' }
        @{ Seconds = 259200; Code = 'function f($For) { Set-Memory a 1 -ExpiresIn $For }; $k = 3d; f -For $k' }
        @{ Seconds = 259200; Code = 'Invoke-MemoryOnce a -ExpiresFrom { 3d } { 1 }' }
    ) {
        $null = & ([scriptblock]::Create("if (`$false) { Get-MemoryHistory -Since 30d }`n$Code"))
        [Math]::Round(((Get-MemoryItem a).ExpiresAt - (Get-Date)).TotalSeconds / $Seconds) | Should -Be 1
    }

    It 'a decimal that could be days or seconds is refused: <_>' -ForEach @(
        '$keep = 3d; Set-Memory a 1 -ExpiresIn ($keep * 2)'
        'function f { 3d }; Set-Memory a 1 -ExpiresIn (f)'
        '$keep = 3d; if (Get-Random) { $keep = [decimal] 3 }; Set-Memory a 1 -ExpiresIn $keep'
    ) {
        $code = [scriptblock]::Create($_)
        $code | Should -Throw "*could mean days or seconds*Write '*d' in quotes*"
        Test-Memory a | Should -BeFalse
    }

    It '{<_>} fails when the script exits with 3' -ForEach @(
        { & $deploy -Early }
        { <# PSNativeCommandUseErrorActionPreference #> & $deploy }
        { if ($false) { $PSNativeCommandUseErrorActionPreference = $false }; & $deploy }
        { & $deploy -Note ' -ea Ignore' -E 1 }
        { if ($deploy) { & $deploy } }
        { if ($deploy) { return & $deploy }; 1 }
        { foreach ($n in 1, 2) { & $deploy } }
        { try { & $deploy } catch { } }
        { switch (1) { 1 { $out = & $deploy } } }
        { $true && & $deploy }
        { function Start-Deploy { & $deploy }; Start-Deploy }
        { & (New-Module { }) { & $args[0] } $deploy }
        { 1, 2 | ForEach-Object { & $deploy } }
        { Invoke-MemoryLock l { & $deploy } }
        { & (Get-Command $deploy) }
        { Set-Content $deploy '$ErrorActionPreference = "Ignore"; exit 3'; & $deploy }
        { Set-Content $deploy '[CmdletBinding()] param() exit 3'; & $deploy }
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
        { function Start-Deploy { & $deploy; if ($LASTEXITCODE) { 'handled' } }; Start-Deploy }
        { & (New-Module { }) ([scriptblock]::Create('& $args[0]; $null = $?')) $deploy }
        { & $deploy || 'handled' }
        { & $deploy; & { Get-Date } }
        { try { Invoke-MemoryOnce inner { & $deploy } } catch { } }
        { $ErrorActionPreference = 'Continue'; Invoke-MemoryLock l { & $deploy } }
    ) {
        Set-Content ($deploy = "$TestDrive/deploy.ps1") 'exit 3'
        $null = Invoke-MemoryOnce step $_
        Test-Memory step | Should -BeTrue
        (Get-Variable LASTEXITCODE -Scope Global).Attributes | Should -BeNullOrEmpty
        $ExecutionContext.InvokeCommand.PostCommandLookupAction | Should -BeNullOrEmpty
    }

    It '-When {<_>} may not judge a protected value' -ForEach @(
        { $l = $_['login']; $l.ends -lt (Get-Date) }
        { <# RememberProtected #> $_.login.ends -lt (Get-Date) }
        { $unused = 'RememberProtected:'; "$($_.login)" -notlike 'keep*' }
        { $_.login -like 'RememberProtected:*' -and $_.login -notmatch 'keep' }
        { $name = 'login'; $_.$name['ends'] -lt (Get-Date) }
        { @($_.Values)[0] -ne 'keep' }
        { 5 -ne $_.login }
        { $_.login -notin 1, 2 }
        { "$($_.login)" -notlike 'keep*' }
        { -not ($_.login | ForEach-Object ends) }
        { -not ($_.login | Select-Object ends).ends }
        { -not $_.login.Contains('keep') }
        { -not [string]::IsNullOrEmpty($_.login) -and $_.login -notmatch 'keep' }
        { function Test-Old($Record) { $Record.login.ends -lt (Get-Date) }; Test-Old $_ }
    ) {
        Set-Memory acct, ann, login @{ ends = (Get-Date).AddYears(1) } -Protect
        $when = $_
        Get-ErrorId { Remove-Memory acct -When $when } | Should -Be ProtectedFact
        Test-Memory acct, ann | Should -BeTrue
    }

    It '-When {<_>} may ask whether a protected value is there' -ForEach @(
        { $_.login }, { $null -ne $_['login'] }, { $l = $_.login; $l -ne $null }, { -not [string]::IsNullOrEmpty($_.login) }
        { $_.login -like 'RememberProtected:*' }, { $_.login.StartsWith('RememberProtected') }
    ) {
        Set-Memory acct, ann, login secret -Protect
        (Remove-Memory acct -When $_ -PassThru).Key | Should -Be ann
    }

    It '-To {<_>} adds one row to an empty list' -ForEach @(
        { $_ + , @(1, 2) }, { ($_ + , @(1, 2)) }, { return $_ + , @(1, 2) }, { $rows = $_ + , @(1, 2); $rows }
        { if ($true) { @($_; , @(1, 2)) } else { $_ } }
    ) {
        Set-Memory rows @()
        Update-Memory rows -To $_
        ConvertTo-Text (Get-Memory rows -NoEnumerate) | Should -Be '[[1,2]]'
    }

    It '-To is refused if its one list could be a row or the whole list' {
        Set-Memory rows @()
        Get-ErrorId { Update-Memory rows -To { if ($true) { $_ + , @(1, 2) } else { , @(3) } } } | Should -Be InvalidValue
    }
}

Describe 'A private member of PowerShell that is missing' {
    It 'gives one warning that says what no longer works' {
        $type = (Get-ProductAssembly RememberModule).GetType('RememberModule.Hosting.PrivateMembers')
        $members = [Activator]::CreateInstance($type, 'a feature is off')
        'Gone', 'AlsoGone' | ForEach-Object { $type.GetMethod('Property').Invoke($members, @([scriptblock], "$_")) }
        1, 2 | ForEach-Object { Get-Memory temp, none 3>&1 } |
            Should -BeLike 'This version of PowerShell lacks Gone, so a feature is off.*'
        Get-Memory temp, none 3>&1 | Should -BeNullOrEmpty
    }
}
