@{
    ModuleVersion        = '2.0.0'
    GUID                 = '6b0f6f0e-52c4-4d0b-9a57-3d1c8e7a41b9'
    Author               = 'The RememberModule contributors'
    Copyright            = '(c) 2026 The RememberModule contributors. MIT License.'
    Description          = 'The state store for PowerShell automation: typed, atomic and crash-safe, in SQLite, YAML, PostgreSQL or memory.'
    PowerShellVersion    = '7.4'
    CompatiblePSEditions = @('Core')
    FormatsToProcess     = @('RememberModule.Format.ps1xml')

    # The loader picks the precompiled code, so it must come first. The root has only the provider's declaration.
    RootModule           = 'bin/Remember.Root.dll'
    NestedModules        = @('bin/Remember.Loader.dll', 'bin/RememberModule.dll')

    CmdletsToExport      = @(
        'Add-Memory'
        'Add-MemoryHive'
        'Close-MemoryStore'
        'Compare-Memory'
        'Dismount-MemoryBrain'
        'Export-Memory'
        'Find-Memory'
        'Get-Memory'
        'Get-MemoryBrain'
        'Get-MemoryHistory'
        'Get-MemoryHive'
        'Get-MemoryItem'
        'Get-MemoryJob'
        'Get-MemoryLock'
        'Get-MemoryStore'
        'Import-Memory'
        'Invoke-MemoryJob'
        'Invoke-MemoryLock'
        'Invoke-MemoryOnce'
        'Invoke-MemoryQueue'
        'Invoke-MemoryTransaction'
        'Measure-Memory'
        'Mount-MemoryBrain'
        'New-MemoryStore'
        'Optimize-MemoryStore'
        'Pop-Memory'
        'Remove-Memory'
        'Set-Memory'
        'Show-Memory'
        'Test-Memory'
        'Undo-Memory'
        'Update-Memory'
        'Use-MemoryStore'
        'Wait-Memory'
    )
    AliasesToExport      = @('forget', 'recall', 'remember')
    FunctionsToExport    = @()
    VariablesToExport    = @()

    PrivateData          = @{
        PSData = @{
            Tags         = @(
                'state', 'store', 'key-value', 'SQLite', 'YAML', 'PostgreSQL', 'provider'
                'PSEdition_Core', 'Windows', 'Linux', 'MacOS'
            )
            ReleaseNotes = @'
2.0 does the right thing or refuses: an error ends the script, and a protected value stays protected.
Invoke-MemoryJob records each run of a job, and Get-MemoryJob shows what went wrong.
The first write changes a store to a format that 1.x cannot open. So stop your scripts, back up, and upgrade every machine.
CHANGELOG.md, in the module's folder, lists each change that a 1.2 script could notice, and what to type instead.
'@
        }
    }
}
