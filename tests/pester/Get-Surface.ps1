# Lists all that scripts and other code can depend on. After a deliberate addition, record it:
#     dotnet pwsh -NoProfile -File tests/pester/Get-Surface.ps1 > tests/surface.txt
using namespace System.Reflection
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

function Test-Visible([MemberInfo] $Member) { $Member.IsPublic -or $Member.IsFamily -or $Member.IsFamilyOrAssembly }

function Format-Member([MemberInfo] $Member) {
    if ($Member -is [PropertyInfo]) {
        $accessors = $Member.GetAccessors($true).Where{ Test-Visible $_ }.ForEach{ $_.Name.Split('_')[0] }
        if ($accessors) { "$($Member.Name): $(Format-Type $Member.PropertyType) { $((Get-Sorted $accessors) -join '; ') }" }
    }
    elseif (-not (Test-Visible $Member) -or $Member -is [type] -or $Member.Name -cmatch '^[gs]et_') { return }
    elseif ($Member -is [FieldInfo]) { "$($Member.Name): $(Format-Type $Member.FieldType)" }
    else {
        $parameters = $Member.GetParameters().ForEach{ "$(Format-Type $_.ParameterType) $($_.Name)$(if ($_.IsOptional) { '?' })" }
        @(
            "$($Member.Name)($($parameters -join ', '))$(if ($Member -is [MethodInfo]) { ": $(Format-Type $Member.ReturnType)" })"
            if (-not $Member.IsPublic) { 'protected' }
            if ($Member.IsStatic) { 'static' }
            if ($Member.IsVirtual -and -not $Member.IsFinal -and -not $Member.DeclaringType.IsSealed) { 'virtual' }
        ) -join ', '
    }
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

# A context of their own keeps the brains' packages out of this process's default one.
$context = [Runtime.Loader.AssemblyLoadContext]::new('surface')
$all = Get-ChildItem -LiteralPath "$($module.ModuleBase)/bin", "$($module.ModuleBase)/bin/brains" -Filter *.dll
$ours = $all.ForEach{ $context.LoadFromAssemblyPath($_) }.Where{ $_.GetName().Name -like 'Remember*' }

'', '# Error ids'
Get-Sorted ([enum]::GetNames($ours.Where{ $_.GetName().Name -eq 'Remember.Core' }[0].GetType('Remember.Core.ErrorId')))

foreach ($assembly in $ours | Sort-Object { $_.GetName().Name.Replace('.', '') }) {
    '', "# Public types of $($assembly.GetName().Name)"
    foreach ($name in Get-Sorted $assembly.GetExportedTypes().FullName) {
        $type = $assembly.GetType($name)
        $interfaces = $type.GetInterfaces().Where{ $_.IsVisible -and -not $_.IsAssignableFrom($type.BaseType) }
        $bases = @($type.BaseType.Name; Get-Sorted $interfaces.ForEach{ Format-Type $_ })
        $modifier = if ($type.IsSealed) { 'sealed ' } elseif ($type.IsAbstract) { 'abstract ' }
        "$modifier$name : $($bases -join ', ')"
        $members = $type.GetMembers([BindingFlags] 'Public, NonPublic, Instance, Static, DeclaredOnly')
        Get-Sorted @($members | ForEach-Object { Format-Member $_ } | ForEach-Object { "    $_" })
    }
}
