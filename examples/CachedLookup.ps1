# A slow lookup behind a cache that all scripts on the machine share. Callers who miss at the same moment wait for one lookup.
# Keys ignore case in the default store, so on Linux two folders whose names differ only in case share one result.
param([Parameter(Mandatory)][string] $Path, [timespan] $KeepFor = '1:00:00')

$folder = (Get-Item -LiteralPath $Path).FullName
Invoke-MemoryOnce cache, size, $folder -ExpiresIn $KeepFor {
    $files = Get-ChildItem -LiteralPath $folder -Recurse -File | ForEach-Object Length | Measure-Object -Sum
    [pscustomobject] @{ Files = $files.Count; Bytes = [long] $files.Sum; Measured = Get-Date }
}
