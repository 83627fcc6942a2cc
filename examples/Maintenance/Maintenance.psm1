# A model tool: it knows which servers are in maintenance, and why. A window closes by itself.
# It has a store of its own, so its keys never meet those of the script that imports it.
Use-MemoryStore (New-MemoryStore -Name Maintenance -Default $PSScriptRoot/defaults.psd1) -Scope Script

function Start-Maintenance {
    param(
        [Parameter(Mandatory)][string] $Server,
        [Parameter(Mandatory)][string] $Reason,
        [double] $Hours = (Get-Memory config, window, hours)
    )
    Invoke-MemoryTransaction {
        $open = Get-Memory maintenance, $Server
        if ($open) { throw "$Server is already in maintenance: $($open.Reason)" }
        Set-Memory maintenance, $Server @{ Reason = $Reason } -ExpiresIn ([timespan]::FromHours($Hours))
    }
}

function Stop-Maintenance {
    param([Parameter(Mandatory)][string] $Server)
    Remove-Memory maintenance, $Server
}

function Get-Maintenance {
    Get-MemoryItem maintenance | ForEach-Object {
        [pscustomobject] @{ Server = $_.Key; Reason = $_.Value.Reason; Until = $_.ExpiresAt }
    }
}

# Changes the user's own setting. The others go on following the defaults.
function Set-MaintenanceWindow {
    param([Parameter(Mandatory)][double] $Hours)
    Set-Memory config, window, hours $Hours
}

# Keeps the token for later runs, encrypted.
function Connect-MaintenanceChat {
    param([Parameter(Mandatory)][securestring] $Token)
    Set-Memory token $Token -Protect
}

function Send-MaintenanceReport {
    $token = Get-Memory token -Default { throw 'Run Connect-MaintenanceChat first.' }
    $body = ConvertTo-Json @(Get-Maintenance)
    Invoke-RestMethod (Get-Memory config, notify, uri) -Method Post -Body $body -Authentication Bearer -Token $token
}
