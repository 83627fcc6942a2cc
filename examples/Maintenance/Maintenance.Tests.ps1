# These tests run on the real brains. Two variables keep them away from the user's own state and key.
BeforeAll {
    Import-Module $PSScriptRoot/../../RememberModule.psd1, $PSScriptRoot/Maintenance.psm1
    $ownHome, $ownKey = $env:REMEMBER_HOME, $env:REMEMBER_KEY
    $env:REMEMBER_KEY = [Convert]::ToBase64String([Security.Cryptography.RandomNumberGenerator]::GetBytes(32))
}
AfterAll {
    Remove-Module Maintenance
    $env:REMEMBER_HOME, $env:REMEMBER_KEY = $ownHome, $ownKey
}

Describe 'Maintenance' {
    BeforeEach { $env:REMEMBER_HOME = Join-Path $TestDrive (New-Guid) }

    # Windows cannot remove the test drive while a store in it is open.
    AfterAll { InModuleScope Maintenance { Close-MemoryStore } }

    It 'lists a server until it is stopped' {
        Start-Maintenance web1 patching
        (Get-Maintenance).Server | Should -Be web1
        Stop-Maintenance WEB1
        Get-Maintenance | Should -BeNullOrEmpty
    }

    It 'refuses a second window' {
        Start-Maintenance web1 patching
        { Start-Maintenance web1 reboot } | Should -Throw '*already in maintenance: patching'
    }

    It 'takes a new window when the old one has expired' {
        Start-Maintenance web1 patching
        InModuleScope Maintenance { Set-Memory maintenance, web1 @{ Reason = 'patching' } -ExpiresAt (Get-Date).AddSeconds(-1) }
        Start-Maintenance web1 reboot
        (Get-Maintenance).Reason | Should -Be reboot
    }

    It 'follows the setting of the user' {
        Set-MaintenanceWindow 48
        Start-Maintenance web1 patching
        (Get-Maintenance).Until | Should -BeGreaterThan (Get-Date).AddDays(1)
    }

    It 'sends its token, which is not on the disk in clear' {
        Mock Invoke-RestMethod -ModuleName Maintenance { ConvertFrom-SecureString $Token -AsPlainText }
        Connect-MaintenanceChat (ConvertTo-SecureString open-sesame -AsPlainText)
        Send-MaintenanceReport | Should -Be open-sesame
        Get-ChildItem $env:REMEMBER_HOME -Recurse -File | Select-String open-sesame | Should -BeNullOrEmpty
    }
}
