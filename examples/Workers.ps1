# Parallel workers on a queue. A file that cannot be read is tried again, and one whose worker dies goes to another.
# Keys ignore case in the default store. For files whose names differ only in case, open one with the option CaseSensitive.
param([Parameter(Mandatory)][string] $Path, [int] $Workers = 4)

$module = (Get-Module RememberModule).Path
Get-ChildItem -LiteralPath $Path -File | ForEach-Object FullName | Add-Memory hash, todo

1..$Workers | ForEach-Object -ThrottleLimit $Workers -Parallel {
    Import-Module $using:module
    Invoke-MemoryQueue hash { Set-Memory hash, done, $_ (Get-FileHash -LiteralPath $_).Hash }
}
Get-MemoryItem hash, done
