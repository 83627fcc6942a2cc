BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'The public surface' {
    It 'is what tests/surface.txt records' {
        $built = Invoke-Child -Bare { & $args[0] } -ArgumentList "$PSScriptRoot/Get-Surface.ps1"
        $recorded = (Get-Content -LiteralPath $PSScriptRoot/../surface.txt) -ne ''
        $changes = Compare-Object $recorded $built -CaseSensitive |
            ForEach-Object { "$($_.SideIndicator -eq '=>' ? 'added' : 'gone'): $($_.InputObject)" }
        $changes | Should -BeNullOrEmpty -Because 'nothing recorded may go, and Get-Surface.ps1 says how to record an addition'
        $built | Should -BeExactly $recorded
    }

    It 'is all named in the manifest, so that any command loads the module' {
        $manifest = Import-PowerShellDataFile -LiteralPath $ModulePath
        $types = (Get-ProductAssembly RememberModule).GetExportedTypes()
        $cmdlets = $types.ForEach{ $_.GetCustomAttributes([Management.Automation.CmdletAttribute], $false) }
        $aliases = $types.ForEach{ $_.GetCustomAttributes([Alias], $false) }
        $manifest.CmdletsToExport | Should -Be ($cmdlets.ForEach{ "$($_.VerbName)-$($_.NounName)" } | Sort-Object)
        $manifest.AliasesToExport | Should -Be ($aliases.AliasNames | Sort-Object)
        $manifest.ModuleVersion | Should -Be (Get-ProductAssembly RememberModule).GetName().Version.ToString(3)
    }
}
