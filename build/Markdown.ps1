# Reads the manual's pages with PowerShell's own Markdown parser, for the help and for the tests of the docs.

# A page's top-level blocks. Each has a Kind (Heading, Paragraph, List, Table, FencedCode or Html), the Section (second-level
# heading) that it lies in, its Line, its Links, and its plain Text or, for a list or a table, its Rows of plain cells.
function Read-Markdown([string] $Path) {
    $section = ''
    foreach ($block in (ConvertFrom-Markdown -LiteralPath $Path).Tokens) {
        $kind = $block.GetType().Name -replace 'Block$'
        if ($kind -eq 'LinkReferenceDefinitionGroup') { continue }
        $text = if ($kind -in 'FencedCode', 'Html') { $block.Lines.ToString() }
        elseif ($kind -ne 'Table') { ConvertTo-PlainText $block }
        $level = if ($kind -eq 'Heading') { $block.Level }
        if ($level -eq 2) { $section = $text }
        $inner = if ($block -is [Markdig.Syntax.LeafBlock]) { , $block.Inline } else { , $block }
        $rows = @(if ($kind -in 'Table', 'List') {
                foreach ($row in $block) { , @(foreach ($cell in $row) { ConvertTo-PlainText $cell }) }
            })
        [pscustomobject] @{
            Kind     = $kind
            Section  = $section
            Line     = $block.Line + 1
            Level    = $level
            Language = if ($kind -eq 'FencedCode') { $block.Info }
            Text     = $text
            Links    = @(if ($null -ne $inner) { Get-Link $inner })
            Rows     = $rows
        }
    }
}

function Get-Link([Markdig.Syntax.MarkdownObject] $Node) {
    foreach ($part in [Markdig.Syntax.MarkdownObjectExtensions]::Descendants($Node)) {
        if ($part -is [Markdig.Syntax.Inlines.LinkInline]) { @{ Url = $part.Url; Text = ConvertTo-PlainText $part } }
    }
}

function ConvertTo-PlainText([Markdig.Syntax.MarkdownObject] $Node) {
    $renderer = [Markdig.Renderers.HtmlRenderer]::new([IO.StringWriter]::new())
    $renderer.EnableHtmlForBlock = $renderer.EnableHtmlForInline = $renderer.EnableHtmlEscape = $false
    ($renderer.Render($Node).ToString() -replace '\s+', ' ').Replace('\|', '|').Trim()
}

# A page of docs/commands. A row of its parameters that points to the shared ones takes each meaning from $Shared.
function Read-CommandPage([string] $Path, [hashtable] $Shared = @{}) {
    $page = @{ Description = @(); Parameters = @{}; Examples = @(); Related = @() }
    $blocks = Read-Markdown $Path
    foreach ($block in $blocks) {
        switch -Wildcard ("$($block.Section)/$($block.Kind)$($block.Level)") {
            '/Paragraph' { $page.Description += $block.Text }
            '/Table' { $page.Description += $block.Rows | Select-Object -Skip 1 | ForEach-Object { $_ -join ': ' } }
            '*parameters/Table' {
                foreach ($row in $block.Rows | Select-Object -Skip 1) {
                    foreach ($name in $row[0].Split(', ').TrimStart('-')) {
                        $page.Parameters[$name] = if ($row[1] -eq 'See shared parameters.') { $Shared[$name] } else { $row[1] }
                    }
                }
            }
            'Examples/Heading3' { $page.Examples += @{ Title = $block.Text; Code = ''; Remarks = @() } }
            'Examples/FencedCode' { $page.Examples[-1].Code = $block.Text }
            'Examples/Paragraph' { $page.Examples[-1].Remarks += $block.Text }
            'See also/Paragraph' { $page.Related += $block.Links }
        }
    }

    # Get-Help shows a link in the text as plain words, so the page that it leads to is listed too.
    foreach ($link in $blocks.Links.Where{ $_.Url -like '../*' }) {
        if ($link.Url -notin $page.Related.Url) { $page.Related += $link }
    }
    $page
}
