# Lists the commands, aliases, providers and error ids, which scripts depend on. After a deliberate addition, record it:
#     dotnet pwsh -NoProfile -File tests/pester/Get-Surface.ps1 > tests/surface.txt
$ErrorActionPreference = 'Stop'
$module = Import-Module $PSScriptRoot/../../RememberModule.psd1 -PassThru

# Unlike Sort-Object, it gives the same order in every culture.
function Get-Sorted([string[]] $Lines) { if ($Lines) { [Linq.Enumerable]::Order($Lines, [StringComparer]::Ordinal) } }

function Format-Type([type] $Type) {
    if (-not $Type.IsGenericType) { return $Type.Name }
    $arguments = $Type.GenericTypeArguments.ForEach{ Format-Type $_ }
    "$($Type.Name.Split('`')[0])<$($arguments -join ', ')>"
}

function Format-Parameter([Management.Automation.CommandParameterInfo] $Parameter) {
    @(
        "-$($Parameter.Name) $(Format-Type $Parameter.ParameterType)"
        if ($Parameter.IsMandatory) { 'mandatory' }
        if ($Parameter.Position -ge 0) { "position $($Parameter.Position)" }
        if ($Parameter.ValueFromPipeline) { 'piped' }
        if ($Parameter.ValueFromPipelineByPropertyName) { 'piped by name' }
        foreach ($alias in $Parameter.Aliases) { "alias $alias" }
    ) -join ', '
}

'# Commands'
foreach ($name in Get-Sorted $module.ExportedCmdlets.Keys) {
    $command = $module.ExportedCmdlets[$name]
    foreach ($set in $command.ParameterSets | Sort-Object Name) {
        $outputs = if ($command.OutputType) { " -> $($command.OutputType.Type.Name -join ', ')" }
        "$name$(if ($command.ParameterSets.Count -gt 1) { " ($($set.Name)$(if ($set.IsDefault) { ', default' }))" })$outputs"
        $own = $set.Parameters | Where-Object Name -NotIn ([Management.Automation.Cmdlet]::CommonParameters)
        Get-Sorted @($own | ForEach-Object { "    $(Format-Parameter $_)" })
    }
}

'', '# Aliases'
Get-Sorted $module.ExportedAliases.Values.ForEach{ "$($_.Name) -> $($_.Definition)" }

'', '# Providers'
Get-PSProvider | Where-Object ModuleName -EQ $module.Name | ForEach-Object { "$($_.Name): $($_.Capabilities)" }

'', '# Error ids'
$core = [AppDomain]::CurrentDomain.GetAssemblies().Where{ $_.GetName().Name -eq 'Remember.Core' }[0]
Get-Sorted ([enum]::GetNames($core.GetType('Remember.Core.ErrorId')))
