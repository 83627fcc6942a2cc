# One key at a time. Every write stores a new value, since a database skips the flush for an unchanged one.
Import-Baseline
$keys, $next = (1..1000).ForEach{ "key$_" }, [Random]::new(1)
$few = $keys[0..99]

# These baselines slow down as variables are added, so they get just the one.
Compare-Work 'set on `temp`' { foreach ($i in 1..1000) { Set-Memory temp, name $i } } '`Set-Variable`' {
    foreach ($i in 1..1000) { Set-Variable name $i }
} 1x -Calls 1000 -Rounds 101
$name = 1
Compare-Work 'get on `temp`' { foreach ($i in 1..1000) { Get-Memory temp, name } } '`Get-Variable`' {
    foreach ($i in 1..1000) { Get-Variable name }
} 1x -Calls 1000 -Rounds 101

$get = { foreach ($key in $keys) { Get-Memory job, $key } }
$set = { foreach ($key in $few) { Set-Memory job, $key "$($next.Next())" } }
function Compare-Bare([string] $Brain, [Baselines.BareTable] $Table, [string] $GetAtMost, [string] $SetAtMost) {
    [Baselines.BareCommand]::Table = $Table
    foreach ($key in $keys) { Set-Memory job, $key text; Set-Bare $key text }
    $bare = 'a cmdlet around one prepared statement'
    Compare-Work "$Brain get" $get $bare { foreach ($key in $keys) { Get-Bare $key } } $GetAtMost -Calls 1000
    Compare-Work "$Brain set" $set $bare {
        foreach ($key in $few) { Set-Bare $key "$($next.Next())" }
    } $SetAtMost -Calls 100 -Rounds 51
    $Table.Dispose()
}

Compare-Bare Sqlite ([Baselines.BareTable]::OnSqlite("$Scratch/bare.db")) 2x 1.5x

# A block that is watched for errors and exit codes, against the same block without.
$commands = { foreach ($i in 1..5000) { $null = Get-Date; $null = [Math]::Sqrt($i) } }
Compare-Work 'a block of 5,000 commands, in a transaction' {
    Invoke-MemoryTransaction $commands
} 'the block alone' $commands 1.1x -Rounds 31

if ($env:REMEMBER_TEST_POSTGRES) {
    Use-MemoryStore (New-MemoryStore Postgres -Option @{ ConnectionString = $env:REMEMBER_TEST_POSTGRES })
    Compare-Bare Postgres ([Baselines.BareTable]::OnPostgres($env:REMEMBER_TEST_POSTGRES)) 2x 3x
}
else { Write-Skipped 'Postgres get and set' 'PostgreSQL is not installed' }
