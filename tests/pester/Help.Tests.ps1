BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
    $root = Split-Path $ModulePath
    $commands = @((Get-Module RememberModule).ExportedCmdlets.Keys)
    $pages = @(Get-ChildItem -LiteralPath $root, $root/docs -Filter *.md |
        ForEach-Object { [IO.Path]::GetRelativePath($root, $_) })
}
BeforeAll {
    . $PSScriptRoot/Support.ps1
    . $PSScriptRoot/../../build/Markdown.ps1
    $root = Split-Path $ModulePath
    $commands = @((Get-Module RememberModule).ExportedCmdlets.Keys | Sort-Object)
    $manual = @{}
    foreach ($file in Get-ChildItem -LiteralPath $root, $root/docs, $root/docs/commands -Filter *.md) {
        $manual["$file"] = @(Read-Markdown $file)
    }

    function Get-Page([string] $Path) { $manual[[IO.Path]::GetFullPath($Path, $root)] }

    function Get-ParameterName([string] $Command) {
        (Get-Command $Command).Parameters.Keys |
            Where-Object { $_ -notin [Management.Automation.Cmdlet]::CommonParameters } | Sort-Object
    }
}

Describe 'The help' {
    It 'has a page, and a line in the index, for each command and no other' {
        (Get-ChildItem -LiteralPath $root/docs/commands).BaseName -ne 'README' | Sort-Object | Should -Be $commands
        $listed = (Get-Page docs/commands/README.md).Rows | Where-Object { $_ -and $_[0] -match '^\w+-\w+$' } |
            ForEach-Object { $_ -join ': ' }
        $listed | Sort-Object | Should -Be $commands.ForEach{ "${_}: $((Get-Help $_).Synopsis)" }
    }

    It 'of <_> describes it and just the parameters that it has, with examples' -ForEach $commands {
        $help = Get-Help $_ -Full
        $help.description.Text | Should -Not -BeNullOrEmpty
        $help.examples.example.code -match $_ | Should -Not -BeNullOrEmpty
        $help.parameters.parameter.Where{ $_.description.Text }.name | Sort-Object | Should -Be (Get-ParameterName $_)
        (Read-CommandPage $root/docs/commands/$_.md).Parameters.Keys | Sort-Object | Should -Be (Get-ParameterName $_)
    }

    It 'names the page that a link in the text leads to' {
        (Get-Help Undo-Memory).relatedLinks.navigationLink.linkText | Should -Contain "docs/history.md, in the module's folder"
    }

    It 'shares no parameter that no command has' {
        $all = $commands.ForEach{ Get-ParameterName $_ }
        (Read-CommandPage $root/docs/commands/README.md).Parameters.Keys | Where-Object { $_ -notin $all } | Should -BeNullOrEmpty
    }

    It 'has the topic <Topic>' -ForEach @(
        @{ Topic = 'about_RememberModule'; Page = 'docs/ques-and-values.md' }
        @{ Topic = 'about_Remember_Provider'; Page = 'docs/drive.md' }
    ) {
        $text = "$(Get-Help $Topic)" -replace '\s+', ' '
        (Get-Page $Page).Where{ $_.Kind -eq 'Paragraph' -and -not $text.Contains($_.Text) } | Should -BeNullOrEmpty
    }
}

Describe 'The manual' {
    It 'lists every error id and no other, with its category' {
        $id = (Get-ProductAssembly Remember.Core).GetType('Remember.Core.ErrorId')
        $records = (Get-ProductAssembly RememberModule).GetType('RememberModule.Hosting.ErrorRecords')
        $rows = (Get-Page docs/errors.md).Where{ $_.Kind -eq 'Table' }[0].Rows | Select-Object -Skip 1
        $rows.ForEach{ $_[0] } | Should -BeExactly ([enum]::GetNames($id))

        foreach ($row in $rows) {
            $category = $records.GetMethod('CategoryOf').Invoke($null, [enum]::Parse($id, $row[0]))
            "$category" | Should -BeExactly $row[1] -Because "of $($row[0])"
        }

        $source = (Get-ChildItem -LiteralPath $root/src -Recurse -Filter *.cs | Get-Content -Raw) -join ''
        [enum]::GetNames($id).Where{ $source -cnotmatch "ErrorId\.$_\b" } | Should -BeNullOrEmpty -Because 'each is raised'
    }

    It 'has no broken link' {
        $broken = foreach ($page in $manual.Keys) {
            foreach ($url in $manual[$page].Links.Url -notmatch '^\w+:' | Where-Object { $_ -is [string] }) {
                $file, $anchor = $url.Split('#')
                $target = $file ? [IO.Path]::GetFullPath($file, (Split-Path $page)) : $page
                $anchors = $manual[$target] | Where-Object Kind -EQ Heading |
                    ForEach-Object { $_.Text.ToLowerInvariant() -replace '[^\w -]' -replace ' ', '-' }
                if (-not (Test-Path -LiteralPath $target) -or ($anchor -and $anchor -cnotin $anchors)) { "${page}: $url" }
            }
        }
        $broken | Should -BeNullOrEmpty
    }
}

Describe 'The examples' -Tag ChildProcess {
    BeforeAll {
        # The blocks of a page share their state. Each example of a command stands alone.
        $runs = @(
            foreach ($command in $commands) {
                (Get-Help $command).examples.example.ForEach{ @{ Source = $command; Blocks = @($_.code) } }
            }
            foreach ($page in $manual.Keys -notmatch '[\\/]commands[\\/][^\\/]+$') {
                $before = ''
                $blocks = foreach ($block in $manual[$page]) {
                    if ($block.Language -eq 'powershell' -and $before -ne '<!-- not run -->') { $block.Text }
                    $before = $block.Text
                }
                if ($blocks) { @{ Source = [IO.Path]::GetRelativePath($root, $page); Blocks = @($blocks) } }
            }
            @{ Source = 'wrong result'; Blocks = @('1, 2    # => 1, 3') }
            @{ Source = 'error'; Blocks = 'Set-Memory a 1', 'Set-Memory a,b 2' })
        ConvertTo-Json $runs -Depth 3 | Set-Content -LiteralPath $TestDrive/runs.json

        # One recipe runs Pester.
        $modules = Install-TestModule
        Copy-Item -LiteralPath (Get-Module Pester).ModuleBase $modules/Pester -Recurse

        $failures = Invoke-Child -Bare -ArgumentList "$PSScriptRoot/Invoke-Example.ps1", "$TestDrive", $modules {
            param($runner, $folder, $modules)
            $env:PSModulePath = $modules, $env:PSModulePath -join [IO.Path]::PathSeparator
            $all = foreach ($run in Get-Content -LiteralPath $folder/runs.json -Raw | ConvertFrom-Json) {
                & $runner $run.Blocks "$folder/$(New-Guid)" | ForEach-Object { @{ Source = $run.Source; Text = $_ } }
            }
            ConvertTo-Json @($all) -Compress
        } | Select-Object -Last 1 | ConvertFrom-Json

        function Get-Failure([string] $Source) { $failures.Where{ $_.Source -eq $Source }.Text }
    }

    It 'of <_> run, and give what they show' -ForEach ($commands + $pages) { Get-Failure $_ | Should -BeNullOrEmpty }

    It 'would be caught if they were wrong' {
        Get-Failure 'wrong result' | Should -Be "It shows '1, 3', but gives '1, 2'."
        Get-Failure error | Should -BeLike '*Cannot write at a,b*'
    }
}

Describe 'On Pester 6' -Tag ChildProcess {
    It 'the recipe and the tests of the example tool pass' {
        # The test project downloads it beside the Pester that runs this file.
        $pester = (Get-Item "$((Get-Module Pester).ModuleBase)/../../6.*/tools/Pester.psd1")[-1]
        $recipe = (Get-Page docs/recipes.md).Where{ $_.Language -eq 'powershell' -and $_.Section -eq 'Test with Pester' }.Text
        $arguments = "$pester", (Install-TestModule), "$PSScriptRoot/Invoke-Example.ps1", $recipe, "$TestDrive/$(New-Guid)", $root
        Invoke-Child -Bare -ArgumentList $arguments {
            param($pester, $modules, $runner, $recipe, $folder, $root)
            $env:PSModulePath = $modules, $env:PSModulePath -join [IO.Path]::PathSeparator
            & $runner "Import-Module '$pester'", $recipe $folder
            Import-Module $pester
            $tool = Invoke-Pester $root/examples/Maintenance -Output None -PassThru
            "$($tool.Version[0]) $($tool.Result) $($tool.PassedCount)"
        } | Should -Be '6 Passed 5'
    }
}
