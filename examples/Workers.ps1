# Parallel workers on a queue. A file that cannot be read is tried again, and one whose worker dies goes to another.
param([Parameter(Mandatory)][string] $Path, [int] $Workers = 4)

# The keys are paths, so case matters. The store follows the script into its parallel blocks.
Use-MemoryStore (New-MemoryStore -Name Hashes -Option @{ CaseSensitive = $true }) -Scope Script

$module = (Get-Module RememberModule).Path
Get-ChildItem -LiteralPath $Path -File | ForEach-Object FullName | Add-Memory hash, todo

1..$Workers | ForEach-Object -ThrottleLimit $Workers -Parallel {
    Import-Module $using:module
    Invoke-MemoryQueue hash { Set-Memory hash, done, $_ (Get-FileHash -LiteralPath $_).Hash }
}
Get-MemoryItem hash, done
