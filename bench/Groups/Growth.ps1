# Whole-store work at two sizes, each in a new process. Ten times the data should cost at most ten times as much.
$sizes = 100000, 1000000
foreach ($size in $sizes) {
    $store = New-MemoryStore Sqlite $Scratch/growth$size.db
    Set-Memory job (New-Job ($size / 4)) -Store $store
    Close-MemoryStore $store
}

$steps = [ordered] @{
    'Get-MemoryItem'      = { Get-MemoryItem job | Out-Null }
    'Remove-Memory -When' = { Remove-Memory job -When { $_.done } }
    'export'              = { Export-Memory "$copy.out.db" }
    'import'              = { Import-Memory $original -Que again }
}
foreach ($step in $steps.GetEnumerator()) {
    $runs = foreach ($size in $sizes * 3) {
        $copy = Copy-Item $Scratch/growth$size.db "$Scratch/$(New-Guid).db" -PassThru
        $open = "`$original, `$copy = '$Scratch/growth$size.db', '$copy'; Use-MemoryStore (New-MemoryStore Sqlite `$copy)"
        @{ Size = $size } + (Measure-Fresh $open $step.Value)
        Remove-Item "$copy*"
    }
    $small, $large = $runs.Where({ $_.Size -eq $sizes[0] }, 'Split')
    $work = "$($step.Key), 1,000,000 facts"
    Write-Row $work (Get-Median $large.Seconds) '100,000 facts' (Get-Median $small.Seconds) 10x Format-Time
    Write-Row '… its memory' (Get-Median $large.Megabytes) '100,000 facts' (Get-Median $small.Megabytes) 10x Format-Size
}
