BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'The action of an event' {
    BeforeEach {
        $store = Use-TestStore Sqlite
        $seen = [Collections.Generic.List[string]]::new()

        # Runs a block as the action of an event, on this thread and now, and notes its error id or that it went well.
        function Invoke-AsAction([scriptblock] $Block) {
            $null = Register-EngineEvent interruption -Action {
                $given = $Event.SourceArgs
                try { $null = & $given[0]; $given[1].Add('done') } catch { $given[1].Add($_.FullyQualifiedErrorId.Split(',')[0]) }
            }
            $before = $seen.Count
            $null = New-Event interruption -EventArguments $Block, $seen
            while ($seen.Count -eq $before) { Start-Sleep -Milliseconds 10 }
            Unregister-Event interruption
        }
    }
    AfterEach { Close-TestStore; Get-Job interruption | Remove-Job -Force }

    It 'is no part of the transaction that it interrupts' {
        $other = New-MemoryStore Memory
        {
            Invoke-MemoryTransaction {
                Set-Memory own 1
                Invoke-AsAction { Set-Memory beat 1 -Store $other -ErrorAction Stop }
                Invoke-AsAction { if (Test-Memory own) { throw 'sawHalf' } }
                throw 'undo'
            }
        } | Should -Throw undo
        $seen | Should -Be done, done
        $other.Recall('beat') | Should -Be 1
    }

    It 'is told at once that the store is busy, and does not fail that transaction' {
        Invoke-MemoryTransaction {
            Set-Memory own 1
            Invoke-AsAction { Set-Memory beat 1 -ErrorAction Stop }
        }
        $seen | Should -Be StoreBusy
        ConvertTo-Text (Get-Memory) | Should -Be '{"own":1}'
    }

    It 'does not enter a lock or a step that the script is in' {
        Invoke-MemoryLock l { Invoke-AsAction { Invoke-MemoryLock l { } } }
        Invoke-MemoryOnce step { Invoke-AsAction { Invoke-MemoryOnce step { 'second' } }; 'first' } | Should -Be first
        Invoke-AsAction { Invoke-MemoryLock l { Invoke-MemoryLock l { } } }
        $seen | Should -Be LockTimeout, LockTimeout, done
    }
}
