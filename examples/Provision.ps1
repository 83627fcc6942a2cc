# A provisioning script that resumes where it stopped. Kill it at any point and run it again: finished steps are not
# repeated, and give the output that they gave the first time. The step that was cut short runs again from its start.
param([Parameter(Mandatory)][string] $Site, [Parameter(Mandatory)][string] $Root, [double] $SecondsToCopy = 5)
$ErrorActionPreference = 'Stop'

# The lock keeps a second run for the same site out, and is free again within its lease if this one dies.
Invoke-MemoryLock site, $Site -Lease 2 -Timeout 60 {
    $folder = Invoke-MemoryOnce site, $Site, folder -Lease 2 {
        Write-Host 'Making the folder'
        (New-Item (Join-Path $Root $Site) -ItemType Directory -Force).FullName
    }
    $port = Invoke-MemoryOnce site, $Site, port -Lease 2 {
        Write-Host 'Taking a port'
        Update-Memory lastPort { $_++ } -Default 8000 -PassThru
    }
    Invoke-MemoryOnce site, $Site, content -Lease 2 {
        Write-Host 'Copying the content'
        Start-Sleep -Seconds $SecondsToCopy
        Set-Content (Join-Path $folder site.conf) "listen $port"
    }
    "$Site is ready on port $port"
}
