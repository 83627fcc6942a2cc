# Admin tooling on the current store: which servers are in maintenance, and why. A window closes by itself.

function Start-Maintenance {
    param(
        [Parameter(Mandatory)][string] $Server,
        [Parameter(Mandatory)][string] $Reason,
        [timespan] $For = '2:00:00'
    )
    Invoke-MemoryTransaction {
        $open = Get-Memory maintenance, $Server
        if ($open) { throw "$Server is already in maintenance: $($open.Reason)" }
        Set-Memory maintenance, $Server @{ Reason = $Reason; By = [Environment]::UserName } -ExpiresIn $For
        Add-Memory history, $Server $Reason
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
