# Tests for your own tooling run on a throwaway store, so they never see or touch real state.
BeforeAll { Import-Module $PSScriptRoot/../../RememberModule.psd1, $PSScriptRoot/Maintenance.psm1 }

Describe 'Maintenance' {
    BeforeEach { Use-MemoryStore (New-MemoryStore Memory) }
    AfterEach { Use-MemoryStore -Default }

    It 'lists a server until it is stopped' {
        Start-Maintenance web1 patching
        (Get-Maintenance).Server | Should -Be web1
        Stop-Maintenance WEB1
        Get-Maintenance | Should -BeNullOrEmpty
    }

    It 'refuses a second window, and records only the first' {
        Start-Maintenance web1 patching
        { Start-Maintenance web1 reboot } | Should -Throw '*already in maintenance: patching'
        Get-Memory history, web1 | Should -Be patching
    }
}
