# Writes what Get-Help shows: the words come from docs/, and the syntax from the built cmdlets. It loads the module, so
# the build runs it in a process of its own.
using namespace System.Management.Automation
param([Parameter(Mandatory)][string] $Destination)
$ErrorActionPreference = 'Stop'
. $PSScriptRoot/Markdown.ps1

$docs = Join-Path $PSScriptRoot ../docs
$topics = @{ 'ques-and-values.md' = 'about_RememberModule'; 'drive.md' = 'about_Remember_Provider' }
$namespaces = @{
    maml    = 'http://schemas.microsoft.com/maml/2004/10'
    command = 'http://schemas.microsoft.com/maml/dev/command/2004/10'
    dev     = 'http://schemas.microsoft.com/maml/dev/2004/10'
}

# The content is text, or a block that writes what lies inside.
function Write-Element([string] $Name, [object] $Content, [Collections.IDictionary] $Attributes = @{}) {
    $prefix, $localName = $Name.Split(':')
    $xml.WriteStartElement($prefix, $localName, $namespaces[$prefix])
    foreach ($key in $Attributes.Keys) { $xml.WriteAttributeString($key, $Attributes[$key]) }
    if ($Content -is [scriptblock]) { & $Content } else { $xml.WriteString($Content) }
    $xml.WriteEndElement()
}

function Write-Paragraph([string] $Name, [string[]] $Paragraphs) {
    Write-Element $Name { foreach ($paragraph in $Paragraphs) { Write-Element maml:para $paragraph } }
}

function Write-Type([string] $TypeName) { Write-Element dev:type { Write-Element maml:name $TypeName } }

# A parameter as it is in one parameter set, or taken over all the sets that have it.
function Write-Parameter([CommandParameterInfo[]] $Uses, [string] $Meaning) {
    $parameter = $Uses[0]
    $type = [Nullable]::GetUnderlyingType($parameter.ParameterType) ?? $parameter.ParameterType
    $position = ($Uses.Position | Measure-Object -Maximum).Maximum
    $piped = @(
        if ($Uses.ValueFromPipeline -contains $true) { 'ByValue' }
        if ($Uses.ValueFromPipelineByPropertyName -contains $true) { 'ByPropertyName' })
    $attributes = [ordered] @{
        required      = "$($Uses.IsMandatory -notcontains $false)".ToLowerInvariant()
        globbing      = 'false'
        pipelineInput = $piped ? "True ($($piped -join ', '))" : 'False'
        position      = $position -ge 0 ? $position : 'named'
        aliases       = $parameter.Aliases ? $parameter.Aliases -join ', ' : 'none'
    }
    Write-Element command:parameter -Attributes $attributes {
        Write-Element maml:name $parameter.Name
        Write-Paragraph maml:description $Meaning
        if ($type -ne [switch]) { Write-Element command:parameterValue $type.Name @{ required = 'true' } }
        Write-Type $type.Name
    }
}

# The syntax for piped entries goes last. It is the default set only so that PowerShell tries it first.
function Write-Command([CmdletInfo] $Command, [hashtable] $Page) {
    $synopsis, $description = $Page.Description
    $sets = @(foreach ($set in $Command.ParameterSets | Sort-Object { $_.Name -eq 'Entry' } -Stable) {
            $own = $set.Parameters | Where-Object Name -NotIn ([Cmdlet]::CommonParameters)
            , @($own | Sort-Object { $_.Position -lt 0 }, Position -Stable)
        })
    $uses = @($sets | ForEach-Object { $_ })
    Write-Element command:details {
        Write-Element command:name $Command.Name
        Write-Element command:verb $Command.Verb
        Write-Element command:noun $Command.Noun
        Write-Paragraph maml:description $synopsis
    }
    Write-Paragraph maml:description $description
    Write-Element command:syntax {
        foreach ($set in $sets) {
            Write-Element command:syntaxItem {
                Write-Element maml:name $Command.Name
                foreach ($use in $set) { Write-Parameter $use $Page.Parameters[$use.Name] }
            }
        }
    }
    Write-Element command:parameters {
        foreach ($known in $uses.Name | Select-Object -Unique) {
            Write-Parameter $uses.Where{ $_.Name -eq $known } $Page.Parameters[$known]
        }
    }
    Write-Element command:inputTypes {
        foreach ($one in $uses.Where{ $_.ValueFromPipeline }) {
            Write-Element command:inputType { Write-Type $one.ParameterType.FullName }
        }
        if ($uses.ValueFromPipelineByPropertyName -contains $true) {
            Write-Element command:inputType { Write-Type RememberModule.MemoryEntry }
        }
    }
    Write-Element command:returnValues {
        foreach ($one in $Command.OutputType) { Write-Element command:returnValue { Write-Type $one.Name } }
    }
    Write-Element command:examples {
        $number = 0
        foreach ($example in $Page.Examples) {
            $number++
            Write-Element command:example {
                Write-Element maml:title "Example ${number}: $($example.Title)"
                Write-Element dev:code $example.Code
                Write-Paragraph dev:remarks (@('') + $example.Remarks)
            }
        }
    }
    Write-Element maml:relatedLinks {
        foreach ($link in $Page.Related) {
            $file = Split-Path $link.Url -Leaf
            $text = $topics[$file] ?? ($link.Url -eq $file ? $link.Text : "docs/$file, in the module's folder")
            Write-Element maml:navigationLink { Write-Element maml:linkText $text; Write-Element maml:uri '' }
        }
    }
}

function Format-Wrapped([string] $Text, [string] $First = '    ', [string] $Rest = $First) {
    $indent = $First
    foreach ($line in [regex]::Matches($Text, "\S.{0,$(78 - $Rest.Length)}(?=\s|$)|\S+")) { "$indent$line"; $indent = $Rest }
}

# A terminal has no room for a table, so each row becomes its first cell with the others indented beneath it.
function Format-Topic([string] $Topic, [string] $Path) {
    $title, $blocks = Read-Markdown $Path
    'TOPIC', "    $Topic", '', 'SHORT DESCRIPTION', "    $($title.Text)", '', 'LONG DESCRIPTION'
    foreach ($block in $blocks | Where-Object Kind -NE Html) {
        switch ($block.Kind) {
            Heading { $block.Level -eq 2 ? $block.Text.ToUpperInvariant() : "  $($block.Text)" }
            FencedCode { $block.Text.Split("`n") -replace '^', '        ' }
            List { foreach ($item in $block.Rows) { Format-Wrapped "$item" '    - ' '      ' } }
            Table {
                $header = $block.Rows[0]
                foreach ($row in $block.Rows | Select-Object -Skip 1) {
                    Format-Wrapped $row[0]
                    foreach ($column in 1..($row.Count - 1)) {
                        Format-Wrapped "$($header[$column]): $($row[$column])" '        '
                    }
                }
            }
            default { Format-Wrapped $block.Text }
        }
        if ($block.Kind -ne 'Heading') { '' }
    }
}

$folder = New-Item $Destination -ItemType Directory -Force
foreach ($page in $topics.Keys) {
    Format-Topic $topics[$page] $docs/$page | Set-Content -LiteralPath "$folder/$($topics[$page]).help.txt"
}

$shared = (Read-CommandPage $docs/commands/README.md).Parameters
$maml = [IO.MemoryStream]::new()
$xml = [Xml.XmlWriter]::Create($maml, [Xml.XmlWriterSettings] @{ Indent = $true })
$xml.WriteStartElement('helpItems', 'http://msh')
$xml.WriteAttributeString('schema', 'maml')

# A command that has no page yet does not stop the build. The tests report it.
foreach ($command in (Import-Module $PSScriptRoot/../RememberModule.psd1 -PassThru).ExportedCmdlets.Values) {
    $path = "$docs/commands/$($command.Name).md"
    if (Test-Path -LiteralPath $path) {
        Write-Element command:command { Write-Command $command (Read-CommandPage $path $shared) }
    }
}
$xml.Dispose()
[IO.File]::WriteAllBytes("$folder/RememberModule.dll-Help.xml", $maml.ToArray())
