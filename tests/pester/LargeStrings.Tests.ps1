BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Large strings on <_>' -ForEach $Databases {
    It 'are exported, found, listed, shown, replaced and removed in a heap of less than half their size' {
        $spec = New-StoreSpec $_ @{ History = '1d' }
        Invoke-Child -Spec $spec -Launcher env, DOTNET_GCHeapHardLimit=0x10000000 -ArgumentList "$TestDrive/$(New-Guid)" {
            $text = 'x' * 2MB
            Invoke-MemoryTransaction { 1..300 | ForEach-Object { Set-Memory big, $_ $text } }
            foreach ($file in "$args.db", "$args.json") {
                Export-Memory $file
                (Get-Item $file).Length -gt 600MB
                Remove-Item $file
            }
            { Find-Memory big, * }, { Get-MemoryItem big }, { Get-ChildItem Memory:/big } |
                ForEach-Object { (& $_ | ForEach-Object { $_.Value.Length } | Measure-Object -Sum).Sum }
            @(Show-Memory big).Count
            Set-Memory big @{ 1 = 'small' }
            Remove-Memory big
        } | Should -Be True, True, 600MB, 600MB, 600MB, 301
    } -Skip:$IsWindows
}
