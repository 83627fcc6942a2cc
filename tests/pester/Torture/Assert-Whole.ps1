# Throws unless the facts are those of one moment between two of Writer.ps1's transactions.
param($Facts, [string] $Source)

$money = ($Facts.account.Values.balance | Measure-Object -Sum).Sum
$writes = ($Facts.writes.Values | Measure-Object -Sum).Sum
if ($money -ne 500 -or $writes -ne $Facts.total) {
    throw "$Source shows half a transaction: the accounts hold $money of 500, and $writes of $($Facts.total) writes are counted."
}
