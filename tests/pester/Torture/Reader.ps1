# Opens the store, checks a few reads and closes it, again and again, with a line of output for each time.
# It goes on while the file "running" exists in the work folder.
param([hashtable] $Spec, [string] $Work, [string] $Name, [int] $Seed)

$random = [Random]::new($Seed)
$latest = 0
while ([IO.File]::Exists("$Work/running")) {
    $store = New-MemoryStore @Spec
    foreach ($read in 0..$random.Next(10)) {
        $facts = Get-Memory -Store $store
        & $PSScriptRoot/Assert-Whole.ps1 $facts 'A read'
        if ($facts.total -lt $latest) { throw "The count of writes went back from $latest to $($facts.total)." }
        $latest = $facts.total
        Start-Sleep -Milliseconds $random.Next(20)
    }
    Close-MemoryStore $store
    [Console]::WriteLine($latest)
    Start-Sleep -Milliseconds $random.Next(100)
}
