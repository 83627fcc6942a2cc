BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'Processes that share a <_> store' -ForEach $SharedBrains {
    BeforeAll {
        $brain = $_

        # Starting takes longer than the work does, so the children wait for each other, or they would hardly overlap.
        function Start-Together([int] $Count, [scriptblock] $Block) {
            $gather = "Add-Memory ready `$PID; `$null = Wait-Memory ready -Until { `$_.Count -eq $Count } -Timeout 120"
            $whole = [scriptblock]::Create("$gather; & {$Block} @args")
            1..$Count | ForEach-Object { Start-Child $whole -Spec $spec -ArgumentList $_ }
        }
    }
    BeforeEach {
        $spec = New-StoreSpec $brain
        $store = Use-TestStore $spec
    }
    AfterEach { Close-TestStore }

    It 'add 1 to a counter 250 times each, four at once, and reach 1000' {
        Receive-Child (Start-Together 4 { 1..250 | ForEach-Object { Update-Memory n { $_++ } } })
        Get-Memory n | Should -Be 1000
    }

    It 'move amounts between accounts, eight at once, and no reader sees another total' {
        1..5 | ForEach-Object { Set-Memory account, $_ 100 }
        $movers = Start-Together 8 {
            $random = [Random]::new($args[0])
            1..25 | ForEach-Object {
                $from, $to, $amount = $random.Next(1, 6), $random.Next(1, 6), $random.Next(50)
                Invoke-MemoryTransaction {
                    Set-Memory account, $from ((Get-Memory account, $from) - $amount)
                    Set-Memory account, $to ((Get-Memory account, $to) + $amount)
                }
            }
        }
        $seen = do {
            (Get-Memory account).Values -join '+'
            Start-Sleep -Milliseconds 5
        } while ($movers.HasExited -contains $false)
        Receive-Child $movers
        $states = $seen + ((Get-Memory account).Values -join '+') | Select-Object -Unique
        $states.Count | Should -BeGreaterThan 2
        $states | ForEach-Object { ($_.Split('+') | Measure-Object -Sum).Sum } | Select-Object -Unique | Should -Be 500
    }

    It 'run a once-block one time, and hand 1,000 queued items to four workers exactly once each' {
        Set-Memory queue (1..1000)
        $output = Receive-Child (Start-Together 4 {
                Invoke-MemoryOnce setup { Add-Memory runs $PID; Start-Sleep -Milliseconds 300; "by $PID" }
                while ($item = Pop-Memory queue -First) { $item }
            })
        $output -like 'by *' | Should -Be (@("by $(Get-Memory runs)") * 4)
        ([int[]] ($output -notlike 'by *') | Sort-Object) -join ',' | Should -Be (1..1000 -join ',')
    }

    It 'are not locked out by one that was killed inside a lock and an update' {
        Skip-KillOnWine $spec
        $victim = Start-Child -Spec $spec {
            Invoke-MemoryLock job -Lease 30 { Update-Memory n { $_ = 100; [Console]::WriteLine('in'); Start-Sleep 100 } }
        }
        try {
            Read-Child $victim | Should -Be in
            { Invoke-MemoryLock job { } -Timeout 0 } | Should -Throw "*process $($victim.Id) *"
        }
        finally { Stop-Child $victim $spec }
        Invoke-MemoryLock job -Timeout 60 { Update-Memory n { $_++ } -PassThru } | Should -Be 1
    }

    It 'lose no acknowledged write, and show no half transaction, when a writer is killed' {
        Skip-KillOnWine $spec
        $random = [Random]::new(7)
        foreach ($kill in 1..($env:REMEMBER_TEST_KILLS ?? 3)) {
            $writer = Start-Child -Spec $spec {
                for ($n = (Get-Memory left -Default 0) + 1; ; $n++) {
                    Invoke-MemoryTransaction { Set-Memory left $n; Set-Memory filler ('x' * 20KB + $n); Set-Memory right $n }
                    [Console]::WriteLine($n)
                }
            }
            try {
                $first = Read-Child $writer
                Start-Sleep -Milliseconds $random.Next(100)
            }
            finally { $writer.Kill(); $writer.WaitForExit() }
            $acknowledged = [int] (-split "$first $($writer.StandardOutput.ReadToEnd())")[-1]

            $fresh = New-MemoryStore @spec
            $all = Get-Memory -Store $fresh
            Close-MemoryStore $fresh
            $all.left | Should -BeIn $acknowledged, ($acknowledged + 1)
            $all.right, $all.filler.TrimStart('x') | Should -Be $all.left, $all.left
        }
    }
}

Describe 'Two transactions that touch two mounts in opposite order' {
    It 'both finish, on <_> and Yaml' -ForEach $Databases {
        $one, $two = (@{ Que = 'one' } + (New-StoreSpec $_)), (@{ Que = 'two' } + (New-StoreSpec Yaml))
        $children = foreach ($mounts in @($one, $two), @($two, $one)) {
            $hybrid = @{ Brain = 'Hybrid'; Mount = $mounts + @{ Que = @(); Brain = 'Memory' } }
            Start-Child -Spec $hybrid -ArgumentList $mounts.Que {
                $order = $args
                Add-Memory one, ready $PID
                $null = Wait-Memory one, ready -Until { $_.Count -eq 2 } -Timeout 120
                1..50 | ForEach-Object {
                    Invoke-MemoryTransaction {
                        foreach ($mount in $order) { Update-Memory $mount, n { $_++ }; Start-Sleep -Milliseconds 1 }
                    }
                }
            }
        }
        Receive-Child $children
        $store = New-MemoryStore Hybrid -Mount $one, $two, @{ Que = @(); Brain = 'Memory' }
        (Get-Memory one, n -Store $store), (Get-Memory two, n -Store $store) | Should -Be 100, 100
        Close-MemoryStore $store
    }
}
