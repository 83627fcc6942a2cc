BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'For an operator,' {
    BeforeAll {
        $outer, $env:REMEMBER_HOME = $env:REMEMBER_HOME, "$TestDrive/home"
        foreach ($store in (New-MemoryStore -Name Acme), (New-MemoryStore -Name Beta)) {
            Invoke-MemoryJob host, job -Store $store { Set-Memory host, web1 $store.StoreName -Store $store }
            Close-MemoryStore $store
        }
        $stores = Get-MemoryStore -List | Where-Object StoreName
    }
    AfterAll { $stores + 'acme' + 'beta' | Close-MemoryStore; Close-MemoryStore; $env:REMEMBER_HOME = $outer }

    It '-Store takes the name of a named store' {
        Get-Memory host, web1 -Store ACME | Should -Be acme
        Use-MemoryStore beta { Get-Memory host, web1 } | Should -Be beta
        Invoke-MemoryTransaction -Store acme { Set-Memory n 1 -Store acme }
        (TabExpansion2 'Get-Memory a -Store ').CompletionMatches.CompletionText | Should -Be acme, beta
        (TabExpansion2 'Get-Memory -Store acme host,w').CompletionMatches.CompletionText | Should -Be web1
    }

    It 'an unknown name lists the known ones: <_>' -ForEach @(
        'Get-Memory a -Store acne', 'Set-Memory a 1 -Store ""', 'Use-MemoryStore x'
    ) {
        [scriptblock]::Create($_) | Should -Throw '*no named store*are acme, beta.*'
    }

    It '<_> takes stores from the pipeline' -ForEach @(
        'Get-MemoryJob', 'Get-MemoryHistory host, web1', 'Measure-Memory', 'Get-MemoryLock'
    ) {
        $command = $_
        $lines = Invoke-MemoryLock l -Store acme { Invoke-MemoryLock l -Store beta { Invoke-Expression "`$stores | $command" } }
        $lines.StoreName | Should -Be acme, beta
    }

    It 'a line of <_> is fit for a report, and still gives its que and its store' -ForEach @(
        'Get-MemoryItem host, web1', 'Get-MemoryHistory host, web1', 'Compare-Memory host, web1 x', 'Measure-Memory host, web1'
        'Invoke-MemoryLock host, web1 { Get-MemoryLock }', 'Get-MemoryJob'
    ) {
        $command = $_
        $line = Use-MemoryStore acme { Invoke-Expression $command }
        ($line | ConvertTo-Csv | ConvertFrom-Csv).Que | Should -Match '^host,(web1|job)$'
        "$($line | ConvertTo-Html -Fragment)" | Should -Match '<td>host,(web1|job)</td>'
        $json = $line | ConvertTo-Json -WarningAction Stop | ConvertFrom-Json -AsHashtable
        $json.Que[0], "$($json.Store.Keys)" | Should -Be host, StoreName
        $line.Que[0], $line.Que.Length, ($line.Que + 'x').Count, $line.Store.StoreName | Should -Be host, 2, 3, acme
        ($line | Get-MemoryBrain).Path | Should -BeLike *acme*
    }
}
