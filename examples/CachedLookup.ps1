# A slow lookup behind a cache that all scripts on the machine share. Callers who miss at the same moment wait for one lookup.
param([Parameter(Mandatory)][string] $Path, [timespan] $KeepFor = '1:00:00')

# The keys are paths, so case matters.
Use-MemoryStore (New-MemoryStore -Name Sizes -Option @{ CaseSensitive = $true }) -Scope Script

$folder = (Get-Item -LiteralPath $Path).FullName
Invoke-MemoryOnce size, $folder -ExpiresIn $KeepFor {
    $files = Get-ChildItem -LiteralPath $folder -Recurse -File | ForEach-Object Length | Measure-Object -Sum
    [pscustomobject] @{ Files = $files.Count; Bytes = [long] $files.Sum; Measured = Get-Date }
}
