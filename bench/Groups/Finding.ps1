# Asking an inventory of 100,000 hosts, of which 1,000 run Linux.
$hosts = [ordered] @{}
for ($i = 0; $i -lt 100000; $i++) {
    $hosts["host$i"] = @{ name = "host$i"; os = $i % 100 ? 'windows' : 'linux'; cores = $i % 64; owner = "team$($i % 50)" }
}
Use-MemoryStore (New-MemoryStore Sqlite $Scratch/hosts.db)
Set-Memory host $hosts
ConvertTo-Json @($hosts.Values) | Set-Content $Scratch/hosts.json
$hosts = $null

Compare-Work 'find 1,000 Linux hosts among 100,000' {
    Find-Memory host, * -Where @{ os = 'linux' }
} 'read a JSON file and filter it' {
    Get-Content $Scratch/hosts.json -Raw | ConvertFrom-Json | Where-Object os -EQ linux
} 1/8 -Rounds 3

$run = Measure-Fresh "Use-MemoryStore (New-MemoryStore Sqlite '$Scratch/hosts.db')" "Find-Memory host, * -Where @{ os = 'linux' }"
Write-Row 'memory added by that search' $run.Megabytes 'a fixed budget' 50 1x Format-Size
