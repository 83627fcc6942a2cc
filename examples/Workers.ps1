# Parallel workers on a queue: each file is hashed by exactly one of them.
param([Parameter(Mandatory)][string] $Path, [int] $Workers = 4)
$ErrorActionPreference = 'Stop'

$store = Get-MemoryStore
$module = (Get-Module RememberModule).Path
Get-ChildItem -LiteralPath $Path -File | ForEach-Object FullName | Add-Memory hash, queue

1..$Workers | ForEach-Object -ThrottleLimit $Workers -Parallel {
    Import-Module $using:module
    Use-MemoryStore $using:store

    # A popped item would die with its worker, so it moves to a map of work in hand in the same transaction.
    function Request-File {
        Invoke-MemoryTransaction {
            $file = Pop-Memory hash, queue -First
            if ($file) { Set-Memory hash, inHand, $file (Get-Date) }
            $file
        }
    }

    while ($file = Request-File) {
        $hash = (Get-FileHash -LiteralPath $file).Hash
        Invoke-MemoryTransaction {
            Set-Memory hash, done, $file $hash
            Remove-Memory hash, inHand, $file
        }
    }
}
Get-MemoryItem hash, done
