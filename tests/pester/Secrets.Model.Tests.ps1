# Random writes through every interface, beside a model of which values are protected.
BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1

    function Get-One { $args[$random.Next($args.Count)] }
    function Copy-Record([string] $From, [string] $To) {
        foreach ($key in $fields) { Set-Model $To $key $model["$From,$key"].Value $model["$From,$key"].IsProtected }
    }
    function Set-Model($Record, $Key, $Value, $Protect) {
        $model["$Record,$Key"] = @{ Value = $Value; IsProtected = $Protect -or $model["$Record,$Key"].IsProtected -eq $true }
    }
    function Get-Record { $map = [ordered] @{}; $fields.ForEach{ $map[$_] = $_ -eq $field ? $new : "plain$turn" }; $map }
    function Set-Record { (Get-Record).GetEnumerator().ForEach{ Set-Model $record $_.Key $_.Value } }

    # Each write gives the marker $new to a $field of a $record, or moves values that are there.
    $fields = 'a', 'b', 'c'
    $ofField = @(
        { Set-Memory $record, $field $new }, { Set-Memory $record @{ $field = $new } -Merge }
        { Update-Memory $record { $_[$field] = $new } }, { Update-Memory $record, $field -To { $new } }
        { Get-MemoryItem $record, $field | Update-Memory { $_ = $new } }, { Invoke-MemoryOnce $record, $field -Force { $new } }
        { Set-Content Memory:/$record/$field $new }, { Set-Item Memory:/$record/$field $new }
        { Set-ItemProperty Memory:/$record $field $new }, { $store.Remember(($record, $field), $new) }
        { $store.RecallAndUpdate({ $_[$field] = $new }, $record) }, { (Get-MemoryHive).HIVE($record, $field).SET($new) }
        { $map = Get-Memory $record; $map[$field] = $new; Set-Memory $record $map }
        { Invoke-MemoryTransaction { $all = Get-Memory; $all[$record][$field] = $new; Set-Memory @() $all -Force } }
    )
    $ofRecord = @(
        { Set-Memory $record (Get-Record) }, { $store.Brain.Remember($record, (Get-Record)) }
        { ConvertTo-Json (Get-Record) | Set-Content $TestDrive/in.json; Import-Memory $TestDrive/in.json -Que $record }
    )
    $ofCopy = @(
        { Set-Memory $record (Get-Memory $other) }, { Copy-Item Memory:/$other/* Memory:/$record -Force }
        { Export-Memory $folder/part.json -Que $other; Import-Memory $folder/part.json -Que $record -Merge }
    )
}

Describe 'Protected values on <_>' -ForEach $SharedBrains {
    AfterEach { Close-TestStore }

    It 'read as the model has them, and reach no file, view or message' {
        if ($_ -eq 'Postgres') { Skip-OnWine 'pg_dump is not installed there' }
        $random, $model, $secrets = [Random]::new([int] ($env:REMEMBER_TEST_SEED ?? 1)), @{}, @{}
        $folder = New-Item $TestDrive/$(New-Guid) -ItemType Directory
        $spec = New-StoreSpec $_ ($_ -eq 'Yaml' ? @{} : @{ History = '1d' })
        if ($spec.Path) { $spec.Path = Join-Path $folder (Split-Path $spec.Path -Leaf) }
        $store = Use-TestStore $spec
        foreach ($record in 'r', 's', 't') { Set-Memory $record (Get-Record); Set-Record }

        foreach ($turn in 1..100) {
            $record, $other = 'r', 's', 't' | Sort-Object { $random.Next() } | Select-Object -First 2
            $field, $new = (Get-One @fields), "marker$($turn)x"
            $said = switch ($random.Next(10)) {
                0 { Set-Memory $record, $field $new -Protect -Verbose *>&1; Set-Model $record $field $new $true }
                1 {
                    Remove-Memory $record, $field
                    Set-Memory $record, $field plain
                    $model["$record,$field"] = @{ Value = 'plain' }
                }
                2 { $null = & (Get-One @ofRecord); Set-Record }
                3 { $null = & (Get-One @ofCopy); Copy-Record $other $record }
                default { $null = & (Get-One @ofField); Set-Model $record $field $new }
            }

            # A marker is a secret if it has only ever been stored where protection holds.
            $model.Values.Where{ $_.Value -like 'marker*' }.ForEach{
                $secrets[$_.Value] = $_.IsProtected -and $secrets[$_.Value] -ne $false
            }
            $all = Get-Memory
            $wanted = $model.Keys | Sort-Object | ForEach-Object { "$_ $($model[$_].Value) $([bool] $model[$_].IsProtected)" }
            Find-Memory *, * | ForEach-Object { "$_ $($all[$_.Que[0]][$_.Key]) $($_.IsProtected)" } | Sort-Object |
                Should -Be $wanted -Because "of turn $turn"

            $shown = & {
                $said
                Get-MemoryItem -Recurse | Out-String -Width 1000

                # After a table of another type, PowerShell uses no view.
                Get-MemoryBrain
                Get-ChildItem Memory:/ -Recurse
                if ($turn % 10 -eq 0) {
                    Show-Memory
                    Compare-Memory $record @{}
                    if ($spec.Brain -ne 'Yaml') { Get-MemoryHistory | ConvertTo-Csv }
                    if ($spec.Brain -eq 'Postgres') { Get-PostgresDump $spec }
                    '.db', '.json', '.yaml' | ForEach-Object { Export-Memory $folder/export$_ }
                    try { Invoke-MemoryOnce failing { Get-Memory $record; throw "$(Get-Memory $record)" } 3>&1 } catch { }
                }
            } | Out-String -Width 1000
            $bytes = Get-ChildItem $folder -File -Force | Where-Object Name -NotMatch '-shm$' | ForEach-Object {
                $reader = [IO.StreamReader]::new($_.Open('Open', 'Read', 'ReadWrite, Delete'), [Text.Encoding]::Latin1)
                try { $reader.ReadToEnd() } finally { $reader.Dispose() }
            }
            $text = "$shown $bytes"
            $secrets.Keys.Where{ $secrets[$_] -and $text.Contains($_) }.ForEach{ [regex]::Match($text, "(?s).{0,80}$_").Value } |
                Should -BeNullOrEmpty -Because "of turn $turn"
        }
        $secrets.Values.Where{ $_ }.Count | Should -BeGreaterThan 15
    }
}
