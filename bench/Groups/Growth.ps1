# Work on a whole store, each step in a new process whose heap may not pass 256 MB.
# Ten times the records should take at most about ten times as long.
$small, $large = 100000, 1000000
foreach ($size in $small, $large) {
    $records = for ($i = 0; $i -lt $size; $i++) { "`"job$i`": { `"source`": `"server$i`", `"tries`": $i, `"done`": false }" }
    Set-Content $Scratch/$size.json "{ `"job`": { $($records -join ",`n") } }"
}
$steps = [ordered] @{
    'import a .json file'       = { Import-Memory "$file.json" }
    '`Get-MemoryItem`'          = { Get-MemoryItem job | Out-Null }
    '`Remove-Memory -When`'     = { Remove-Memory job -When { $_.tries -lt 1000 } }
    'export to .json'           = { Export-Memory "$file.out.json" }
    'export to .db'             = { Export-Memory "$file.out.db" }
    'import a .db file over it' = { Import-Memory "$file.out.db" -Force }
}
$env:DOTNET_GCHeapHardLimit = '0x10000000'
foreach ($step in $steps.GetEnumerator()) {
    $few, $many = foreach ($size in $small, $large) {
        $open = "`$file = '$Scratch/$size'; Use-MemoryStore (New-MemoryStore Sqlite '$Scratch/$size.db')"
        Measure-Fresh $open $step.Value
    }
    Write-Row "$($step.Key), 1,000,000 records in a 256 MB heap" $many.Seconds '100,000 records' $few.Seconds 12x Format-Time
}
