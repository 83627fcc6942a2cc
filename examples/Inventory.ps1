# Keeps an inventory of hosts. Run it on each CSV file that you get: the first loads the hosts, and later ones update them.
# A file needs the columns Name and lastSeen. A column that it lacks keeps its earlier values.
param([Parameter(Mandatory)][string] $Path, [Parameter(Mandatory)][string] $ReportPath)
$ErrorActionPreference = 'Stop'

$start = Get-Date

# Everything in a CSV file is text, so the date is converted before it is stored. Export-Csv writes dates in the local form,
# which Parse reads. A cast to [datetime] would take 01.12.2026 for 12 January.
Import-Csv -LiteralPath $Path |
    ForEach-Object { $_.lastSeen = [datetime]::Parse($_.lastSeen); $_ } |
    Set-Memory host -KeyBy Name -Merge

# Prune the hosts that have not been seen for 90 days.
$longAgo = (Get-Date).AddDays(-90)
Find-Memory host, * -Where @{ lastSeen = { $_ -lt $longAgo } } | Remove-Memory

# Show the drift: what this run has changed, besides the dates.
Compare-Memory host -Since $start -Exclude lastSeen

# Report the Linux hosts that have not been seen for a week.
$lastWeek = (Get-Date).AddDays(-7)
Find-Memory host, * -Where @{ os = 'linux'; lastSeen = { $_ -lt $lastWeek } } |
    Select-Object Name, owner, lastSeen |
    Export-Csv -LiteralPath $ReportPath
