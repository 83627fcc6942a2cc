BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'The Postgres brain' -Skip:(-not $env:REMEMBER_TEST_POSTGRES) {
    BeforeAll {
        $server = $env:REMEMBER_TEST_POSTGRES.Replace(';', "`n") | ConvertFrom-StringData
        $address = "Host=$($server.Host);Port=$($server.Port);Database=$($server.Database)"
        $uri = 'postgres://{0}:{1}@{2}:{3}/{4}' -f $server['Username', 'Password', 'Host', 'Port', 'Database']

        function New-Credential([string] $Password) {
            [pscredential]::new($server.Username, (ConvertTo-SecureString $Password -AsPlainText))
        }
    }

    It 'is loaded only when it is used, and apart from other modules' {
        Invoke-Child -ArgumentList (New-StoreSpec Postgres) {
            param($postgres)
            function Get-Npgsql { [AppDomain]::CurrentDomain.GetAssemblies().Where{ $_.GetName().Name -eq 'Npgsql' } }
            (Get-Npgsql).Count
            Set-Memory a 1 -Store (New-MemoryStore @postgres)
            [Runtime.Loader.AssemblyLoadContext]::GetLoadContext((Get-Npgsql)).Name -eq 'Default'
        } | Should -Be 0, False
    }

    It 'finds its server in the PG variables, and the password in <Place>' -ForEach @(
        @{ Place = 'PGPASSWORD' }
        @{ Place = 'PGPASSFILE' }
    ) {
        $spec = New-StoreSpec Postgres
        $file = Join-Path $TestDrive pgpass
        Set-Content $file "$($server.Host):$($server.Port):*:$($server.Username):$($server.Password)"
        $variables = @{ PGHOST = $server.Host; PGPORT = $server.Port; PGDATABASE = $server.Database; PGUSER = $server.Username }
        $variables[$Place] = if ($Place -eq 'PGPASSFILE') { "$file" } else { $server.Password }

        Invoke-Child -ArgumentList $variables, $spec.Option.Namespace {
            param($variables, $namespace)
            Remove-Item Env:PG*
            $variables.GetEnumerator().ForEach{ Set-Item Env:$($_.Key) $_.Value }
            Set-Memory from child -Store (New-MemoryStore Postgres -Option @{ Namespace = $namespace })
        }

        $store = New-MemoryStore @spec
        Get-Memory from -Store $store | Should -Be child
        Close-MemoryStore $store
    }

    It 'shows no password that came in a <Form>' -ForEach @{ Form = 'credential' }, @{ Form = 'string' }, @{ Form = 'URI' } {
        $option = @{ Namespace = New-Guid } + $(switch ($Form) {
                credential { @{ ConnectionString = $address; Credential = New-Credential $server.Password } }
                string { @{ ConnectionString = $env:REMEMBER_TEST_POSTGRES } }
                URI { @{ ConnectionString = $uri } }
            })
        $store = New-MemoryStore Postgres -Option $option

        $shown = & {
            Set-Memory a 1 -Store $store -Verbose
            Set-Memory a, b 1 -Store $store -ErrorAction Continue
            $store, $store.Brain, (Get-MemoryBrain -Store $store -List), (Get-MemoryItem -Store $store) | Format-List *
            ConvertTo-Json $store -Depth 3
        } *>&1 | Out-String -Width 500
        Close-MemoryStore $store

        $shown | Should -BeLike "*postgresql://$($server.Host):$($server.Port)/*"
        $shown | Should -Not -BeLike "*$($server.Password)*"
    }

    It 'stops a script whose password is wrong, without showing it' {
        $option = @{ ConnectionString = $address; Credential = New-Credential "not$($server.Password)" }

        $failure = { New-MemoryStore Postgres -Option $option } | Should -Throw -ErrorId 'StoreUnavailable,*' -PassThru

        "$failure" | Should -BeLike '*password authentication failed*'
        Get-Error -InputObject $failure | Out-String -Width 500 | Should -Not -BeLike "*$($server.Password)*"
    }

    It 'takes over a Sqlite store with its types, order and deadlines' {
        $old, $new = 'Sqlite', 'Postgres' | ForEach-Object { $spec = New-StoreSpec $_; New-MemoryStore @spec }
        Set-Memory z ([ordered] @{ when = [datetime]::UnixEpoch; "a`0" = 1.10d, [byte] 2 }) -ExpiresIn 1000 -Store $old
        Set-Memory a last -Store $old

        Export-Memory "$TestDrive/move.db" -Store $old
        Import-Memory "$TestDrive/move.db" -Store $new -Force

        $before, $after = $old, $new | ForEach-Object {
            $items = Get-MemoryItem -Recurse -Store $_
            $items.ForEach{ "$($_.Que) $($_.Value.GetType()) $($_.Value) $($_.ExpiresAt.Ticks)" } -join '|'
            Close-MemoryStore $_
        }
        $after | Should -BeExactly $before
        $after | Should -BeLike '*decimal 1.10 6*'
    }

    It 'lets the next writer in when a process is killed inside an update' {
        $spec = New-StoreSpec Postgres
        Skip-KillOnWine $spec
        $child = Start-Child -Spec $spec { Update-Memory job, 1 { [Console]::WriteLine('inside'); $_ = Start-Sleep 600 } }
        $store = New-MemoryStore @spec
        try {
            Read-Child $child | Should -Be inside
            Set-Memory job, 2 unrelated -Store $store -ErrorAction Stop
        }
        finally { $child.Kill() }

        Set-Memory job, 1 next -Store $store -ErrorAction Stop
        ConvertTo-Text (Get-Memory job -Store $store) | Should -Be '{"2":"unrelated","1":"next"}'
        Close-MemoryStore $store
    }
}
