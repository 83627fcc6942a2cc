# Opening a file afresh and reading all of it.
$work = 'open and read a YAML file of 1,000 jobs'
if (-not (Get-Module powershell-yaml -ListAvailable)) { return Write-Skipped $work 'powershell-yaml is not on PSModulePath' }

Set-Memory job (New-Job 1000) -Store (New-MemoryStore Yaml $Scratch/jobs.yaml)
Compare-Work $work { Get-Memory -Store (New-MemoryStore Yaml $Scratch/jobs.yaml) } powershell-yaml {
    ConvertFrom-Yaml (Get-Content $Scratch/jobs.yaml -Raw)
} 1/15 -Rounds 11
