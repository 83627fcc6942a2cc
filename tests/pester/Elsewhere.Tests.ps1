BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'In Swedish, which has its own minus sign, and in a zone with daylight saving' -Skip:$IsWindows {
    It 'the tests of values, ques and Postgres pass' {
        $files = 'Values', 'Ques', 'Postgres' | ForEach-Object { "$PSScriptRoot/$_.Tests.ps1" }
        $pester = Join-Path (Get-Module Pester).ModuleBase Pester.psd1
        $said = Invoke-Child -Launcher env, LC_ALL=sv_SE.UTF-8, TZ=America/Chicago -ArgumentList (@($pester) + $files) {
            $pester, $files = $args
            $ErrorActionPreference = 'Continue'
            Import-Module $pester
            $result = Invoke-Pester $files -PassThru -Output None
            $result.Failed | ForEach-Object { "result: $($_.ExpandedPath) $($_.ErrorRecord)" }
            "result: $((-1).ToString()) $($result.PassedCount -gt 50)"
        }
        $said -like 'result: *' | Should -Be "result: `u{2212}1 True"
    }
}
