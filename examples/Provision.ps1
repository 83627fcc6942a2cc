# A provisioning script that resumes where it stopped. Kill it at any point and run it again: finished steps are not
# repeated, and give the output that they gave the first time. The step that was cut short runs again from its start.
param([Parameter(Mandatory)][string] $Site, [Parameter(Mandatory)][string] $Root, [double] $SecondsToCopy = 5)
$ErrorActionPreference = 'Stop'

# The lock keeps a second run for the same site out, and is free again if this one dies.
Invoke-MemoryLock site, $Site -Timeout 60 {
    $folder = Invoke-MemoryOnce site, $Site, folder {
        Write-Host 'Making the folder'
        (New-Item (Join-Path $Root $Site) -ItemType Directory -Force).FullName
    }
    $port = Invoke-MemoryOnce site, $Site, port {
        Write-Host 'Taking a port'
        Update-Memory lastPort { $_++ } -Default 8000 -PassThru
    }
    Invoke-MemoryOnce site, $Site, content {
        Write-Host 'Copying the content'
        Start-Sleep -Seconds $SecondsToCopy
        Set-Content (Join-Path $folder site.conf) "listen $port"
    }
    "$Site is ready on port $port"
}

# What ran and when, in this run and in earlier ones.
Get-MemoryHistory site, $Site | Where-Object Action -In Ran, Failed | Sort-Object Time |
    Format-Table Time, Action, @{ Label = 'Step'; Expression = { $_.Que[-1] } }, Duration, Error | Out-Host
