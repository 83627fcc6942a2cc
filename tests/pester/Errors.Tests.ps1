BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'An error' {
    BeforeEach { $spec = New-StoreSpec Sqlite @{ History = '1d'; Timeout = 0.1 }; $store = Use-TestStore $spec }
    AfterEach { Close-TestStore }

    It 'ends a scheduled script: <Code>' -ForEach @(
        @{ Code = 'Get-Memory kept -At 2d -Store (New-MemoryStore Memory)'; With = 'HistoryIncomplete' }
        @{ Code = 'Wait-Memory approval -Timeout 0.01'; With = 'WaitTimeout' }
        @{ Code = 'Export-Memory $PSCommandPath/x.json'; With = 'Cannot' }
        @{ Code = 'Use-MemoryStore (New-MemoryStore Sqlite $PSCommandPath)'; With = 'StoreCorrupt' }
        @{ Code = 'Set-Memory job,$id done'; With = 'InvalidQue' }
        @{ Code = 'Set-Memory s 1 -Protect; $env:REMEMBER_KEY = "A" * 43 + "="; Get-Memory s'; With = 'CannotUnprotect' }
        @{ Code = 'Invoke-MemoryTransaction { Set-Memory a 1 -Store (New-MemoryStore @spec) }'; With = 'StoreBusy' }
        @{ Code = 'Get-Content missing.txt | Set-Memory kept'; With = 'Nothing was piped' }
        @{ Code = 'Set-Memory kept 2 -ExpiresIn 5:00'; With = '0:05:00 is five minutes' }
        @{ Code = 'Get-Memory kept -Store $unset'; With = 'ParameterArgumentValidationError' }
        @{ Code = 'Set-Memory job 42 x'; With = 'PositionalParameterNotFound' }
        @{ Code = '"kept" | Remove-Memory'; With = 'InputObjectNotBound' }
        @{ Code = '(Get-MemoryStore).Remember(@(), @{ 1 = 1 } + @{ "1" = 2 })'; With = 'DuplicateKey' }
        @{ Code = 'function f { Pop-Memory kept }; f'; With = 'NotAList' }
    ) {
        Set-Memory kept 1
        Invoke-Scheduled "$Code; Remove-Memory kept" $spec | Assert-Ended $With
        Get-Memory kept | Should -Be 1
    }

    It 'of any kind is left to a script that has said what to do: <_>' -ForEach @(
        'Wait-Memory x -Timeout 0 -ErrorAction SilentlyContinue; Get-Memory $null -ErrorAction Continue'
        '$ErrorActionPreference = "SilentlyContinue"; New-MemoryStore Nothing; Set-Memory a 1 -ExpiresIn soon'
        'try { Wait-Memory x -Timeout 0 } catch { }; try { Set-Memory a b c } catch { }'
        'Get-Item Memory:/none; Copy-Item Memory:/none Memory:/other'
    ) {
        $run = Invoke-Scheduled $_ $spec
        $run.ExitCode, $run.Output[-1] | Should -Be 0, 'went on'
    }

    It 'names its command and line' {
        $failure = try { Get-Memory $null } catch { $_ }
        $failure.InvocationInfo.MyCommand.Name, $failure.InvocationInfo.ScriptName | Should -Be Get-Memory, $PSCommandPath
    }
}
