BeforeAll {
    . $PSScriptRoot/Support.ps1

    # What Tab offers where the line has a caret.
    function Get-Completion([string] $Line) {
        (TabExpansion2 $Line.Replace('^', '') $Line.IndexOf('^')).CompletionMatches.CompletionText -join ' ' -replace '\\', '/'
    }
}

Describe 'Tab' {
    BeforeAll {
        $null = Use-TestStore Sqlite
        Set-Memory job, 42 ([ordered] @{ source = 'a'; steps = 1, 2; options = @{ wibble = 1 } })
        $global:CompletionStore = New-MemoryStore Memory
        $global:CompletionKey = 'job'
        Set-Memory elsewhere, inner 1 -Store $CompletionStore
    }
    AfterAll { Close-TestStore; Remove-Variable CompletionStore, CompletionKey -Scope Global }

    It 'completes <Line> to <Offered>' -ForEach @(
        @{ Line = 'Get-Memory ^'; Offered = 'job' }
        @{ Line = 'recall J^'; Offered = 'job' }
        @{ Line = 'Get-Memory job,^'; Offered = '42' }
        @{ Line = 'Set-Memory job, 42, s^ 5'; Offered = 'source steps' }
        @{ Line = 'Get-Memory job,42,steps,^ | Out-Null'; Offered = '0 1' }
        @{ Line = 'Get-Memory job,4^,source'; Offered = '42' }
        @{ Line = 'Remove-Memory -Que:job,^'; Offered = '42' }
        @{ Line = 'Get-Memory $CompletionKey,^'; Offered = '42' }
        @{ Line = 'Get-Memory -Store $CompletionStore ^'; Offered = 'elsewhere' }
        @{ Line = 'Get-Memory elsewhere,^ -Store $CompletionStore'; Offered = 'inner' }
        @{ Line = 'Get-Memory -Store (Get-MemoryStore) ^'; Offered = '' }
        @{ Line = 'Get-Memory (throw),^'; Offered = '' }
        @{ Line = 'Get-Memory missing,^'; Offered = '' }
        @{ Line = 'New-MemoryStore s^'; Offered = 'Sqlite' }
        @{ Line = 'Mount-MemoryBrain config y^'; Offered = 'Yaml' }
        @{ Line = 'Get-Content Memory:\job\42\s^'; Offered = 'Memory:/job/42/source Memory:/job/42/steps' }
        @{ Line = 'cd Memory:/job/42/^'; Offered = 'Memory:/job/42/options Memory:/job/42/steps' }
    ) {
        Get-Completion $Line | Should -Be $Offered
    }

    It 'completes the que of every command that has one' {
        # Get-MemoryJob offers the names of jobs instead.
        $commands = Get-Command -Module RememberModule -CommandType Cmdlet -ParameterName Que
        foreach ($command in $commands -notlike 'Get-MemoryJob') {
            Get-Completion "$command -Que job,^" | Should -Be 42 -Because $command
            if ($command.Parameters.Que.Attributes.Position -contains 0) {
                Get-Completion "$command job,^" | Should -Be 42 -Because $command
            }
        }
    }

    It 'completes relative paths' {
        Push-Location Memory:\job\42\options
        try { (Get-Completion 'gc w^'), (Get-Completion 'gc ../so^') | Should -Be ./wibble, ../source }
        finally { Pop-Location }
    }

    It 'offers text that leads back to its key' {
        $keys = '', '007', '1kb', '-x', 'a b', "it's", "it’s", '$x', 'a,b', "tab`t`$x`"``", "`e[31m", 'a/b[1]', '#', 'ключ'
        $keys | ForEach-Object { Set-Memory odd, $_ "<$_>" }
        foreach ($line in 'Get-Memory odd,', 'Get-Content Memory:\odd\') {
            $offers = (TabExpansion2 $line).CompletionMatches
            $read = $offers | ForEach-Object { Invoke-Expression (($line -replace 'Memory:.*') + $_.CompletionText) }
            $read | Sort-Object | Should -BeExactly ($keys.ForEach{ "<$_>" } | Sort-Object)
            "$($offers.CompletionText, $offers.ListItemText, $offers.ToolTip | Write-Output)" | Should -Not -Match '\p{Cc}'
        }
    }

    It 'offers nothing, and leaves no error, when the store is closed' {
        $closed = New-MemoryStore Memory
        $Error.Clear()
        Use-MemoryStore $closed { Close-MemoryStore; Get-Completion 'Get-Memory ^' } | Should -Be ''
        $Error.Count | Should -Be 0
    }
}
