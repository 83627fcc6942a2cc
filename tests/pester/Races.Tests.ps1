BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'A command that waits for another writer, on <Brain>' -ForEach $Databases.ForEach{ @{ Brain = $_ } } {
    BeforeAll {
        # Starts a transaction on another thread, and returns once it has made its writes. It commits a little later.
        function Start-Writer([string] $Writes) {
            $written = [Threading.ManualResetEventSlim]::new()
            $job = Start-ThreadJob -ArgumentList $ModulePath, $spec, $Writes, $written {
                param($module, $spec, $writes, $written)
                Import-Module $module
                $store = New-MemoryStore @spec
                Invoke-MemoryTransaction -Store $store { Invoke-Expression $writes; $written.Set(); Start-Sleep 0.7 }
                Close-MemoryStore $store
            }
            $written.Wait(60000) | Should -BeTrue
            $job
        }
    }
    BeforeEach { $spec = New-StoreSpec $Brain; $store = Use-TestStore $spec }
    AfterEach { $null = $job | Receive-Job -Wait; Remove-Job $job; Close-TestStore }

    It 'moves into a destination that has been made meanwhile' {
        Set-Memory from @{ a = 1 }
        $job = Start-Writer 'Set-Memory to @{ x = 1 }'
        Move-Item Memory:/from Memory:/to -Force
        ConvertTo-Text (Get-Memory to) | Should -Be '{"x":1,"from":{"a":1}}'
    }

    It 'does not remove a key of an element that has moved meanwhile' {
        Set-Memory list (1..3).ForEach{ @{ n = $_ } }
        $entry = (Find-Memory list, *, n)[1]
        $job = Start-Writer 'Pop-Memory list -First'
        Get-ErrorId { $entry | Remove-Memory } | Should -Be ListChanged
    }

    It 'keeps the keys that were written meanwhile on the way to a mount' {
        Set-Memory a $null
        $hybrid = New-MemoryStore Hybrid -Mount (@{ Que = @() } + $spec), @{ Que = 'a', 'm'; Brain = 'Memory' }
        $job = Start-Writer 'Set-Memory a, x 1'
        Set-Memory a, m, k 2 -Store $hybrid
        Close-MemoryStore $hybrid
        Get-Memory a, x | Should -Be 1
    }

    It 'outputs each value that it removes' {
        $job = Start-ThreadJob -ArgumentList $ModulePath, $store {
            Import-Module $args[0]
            foreach ($i in 1..100) { while (Test-Memory k -Store $args[1]) { }; Set-Memory k $i -Store $args[1] }
        }
        $removed = while ($job.State -in 'NotStarted', 'Running' -or (Test-Memory k)) { Remove-Memory k -PassThru }
        $removed.Value | Should -Be (1..100)
    }
}
