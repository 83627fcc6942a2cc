# Runs blocks of the documentation in order, as a reader would: in a new runspace, an empty folder and an empty default store.
# It gives a line for each thing that went wrong. The module must be on PSModulePath.
#
# A statement that ends in "# => a, b" must give that output, as text and joined by commas. "# => nothing" means no output.
using namespace System.Management.Automation.Language
param([Parameter(Mandatory)][string[]] $Block, [Parameter(Mandatory)][string] $Folder, [switch] $KeepHome)

function Add-Check([string] $Code) {
    $tokens = $null
    $ast = [Parser]::ParseInput($Code, [ref] $tokens, [ref] $null)
    for ($i = $tokens.Count - 1; $i -gt 0; $i--) {
        if ($tokens[$i].Kind -ne 'Comment' -or $tokens[$i].Text -notmatch '^# => (.*)') { continue }
        $shown = [CodeGeneration]::EscapeSingleQuotedStringContent($Matches[1].Trim())
        $end = $tokens[$i - 1].Extent.EndOffset
        $statement = $ast.Find({ $args[0] -is [StatementAst] -and $args[0].Extent.EndOffset -eq $end }, $true)
        if (-not $statement) { throw "No statement ends before $($tokens[$i].Text)" }
        $start = $statement.Extent.StartOffset
        $Code = $Code.Insert($end, ")").Insert($start, "Assert-Shown '$shown' @(")
    }
    $Code
}

$setUp = {
    param($folder)
    function Assert-Shown([string] $Shown, [object[]] $Output) {
        $text = $Output.Count ? $Output.ForEach{ "$_" } -join ', ' : 'nothing'
        if ($text -cne $Shown) { Write-Error "It shows '$Shown', but gives '$text'." }
    }
    $PSNativeCommandUseErrorActionPreference = $true
    Import-Module RememberModule
    Set-Location -LiteralPath $folder
}

if (-not $KeepHome) { $env:REMEMBER_HOME = Join-Path $Folder home }
$work = New-Item (Join-Path $Folder work) -ItemType Directory
$shell = [powershell]::Create()
try {
    $null = $shell.AddScript("$setUp").AddArgument("$work").Invoke()
    foreach ($code in $Block) {
        $shell.Commands.Clear()
        $running = $shell.AddScript((Add-Check $code)).AddCommand('Out-String').BeginInvoke()
        if (-not $running.AsyncWaitHandle.WaitOne(120000)) { throw 'It did not end.' }
        $null = $shell.EndInvoke($running)
    }
}
catch { "$($_.Exception.InnerException.Message ?? $_)" }
finally {
    $shell.Streams.Error | ForEach-Object { "$_" }
    $shell.Dispose()
}
