# Parallel workers on a queue: each file is hashed by exactly one of them.
param([Parameter(Mandatory)][string] $Path, [int] $Workers = 4)
$ErrorActionPreference = 'Stop'

$store, $module = (Get-MemoryStore), (Get-Module RememberModule).Path
Get-ChildItem -LiteralPath $Path -File | ForEach-Object FullName | Add-Memory hash, queue

1..$Workers | ForEach-Object -ThrottleLimit $Workers -Parallel {
    Import-Module $using:module
    Use-MemoryStore $using:store

    # A popped item would die with its worker, so it moves to a list of work in hand in the same transaction.
    while ($file = Invoke-MemoryTransaction { Pop-Memory hash, queue -First | ForEach-Object { Set-Memory hash, inHand, $_ (Get-Date); $_ } }) {
        $hash = (Get-FileHash -LiteralPath $file).Hash
        Invoke-MemoryTransaction { Set-Memory hash, done, $file $hash; Remove-Memory hash, inHand, $file }
    }
}
Get-MemoryItem hash, done
