# Moves amounts and counts its writes, with a line of output for each that is acknowledged. Between writes, and inside them,
# it does what scripts do to a store's folder. It goes on while the file "running" exists in the work folder.
param([hashtable] $Spec, [string] $Work, [string] $Name, [int] $Seed)

$random = [Random]::new($Seed)
$folder = Split-Path $Spec.Path

# Files come and go, and some are locked, so these may fail. The store must not.
function Read-Folder {
    $files = Get-ChildItem -LiteralPath $folder -Force -ErrorAction Ignore
    try {
        switch ($random.Next(3)) {
            0 { $null = $files | Select-String balance -List -ErrorAction Ignore }
            1 { $null = $files | Get-FileHash -ErrorAction Ignore }
            2 { Copy-Item -LiteralPath $folder $Work/copies -Recurse -Force -ErrorAction Ignore }
        }
    }
    catch { Write-Verbose "$_" }
}

# On Sqlite an account is one row always, never, or while its balance has at most three characters.
function Open-Store {
    $store = New-MemoryStore @Spec
    $core = $store.GetType().GetProperty('Core', [Reflection.BindingFlags] 'NonPublic, Instance').GetValue($store)
    $brain = $core.GetType().GetProperty('Brain').GetValue($core)
    $limit = [int] ($env:REMEMBER_TEST_RECORD_LIMIT ?? (4000, 0, 925)[$random.Next(3)])
    if ($Spec.Brain -eq 'Sqlite') { $brain.GetType().GetProperty('RecordLimit').SetValue($brain, $limit) }
    Use-MemoryStore $store
}

. Open-Store
for ($done = 0; [IO.File]::Exists("$Work/running"); $done++) {
    $from, $to, $amount = $random.Next(1, 6), $random.Next(1, 6), $random.Next(1, 50)
    Invoke-MemoryTransaction {
        $stored = Update-Memory writes, $Name { $_++ } -PassThru
        if ($stored -ne $done + 1) { throw "$done writes were acknowledged, but the store has $($stored - 1)." }
        Update-Memory account, $from, balance { $_ -= $amount }
        if ($random.Next(20) -eq 0) { Read-Folder }
        Update-Memory account, $to { $_.balance += $amount }
        Update-Memory total { $_++ }
    }
    [Console]::WriteLine($done + 1)

    switch ($random.Next(30)) {
        0 { Read-Folder }
        1 { Export-Memory "$Work/exports/$Name.$(('db', 'yaml', 'json')[$random.Next(3)])" }
        2 {
            Close-MemoryStore
            Start-Sleep -Milliseconds $random.Next(500)
            . Open-Store
        }
        3 { & $PSScriptRoot/Assert-Whole.ps1 (Get-Memory) 'A read by a writer' }
    }
    Start-Sleep -Milliseconds $random.Next(20)
}
Close-MemoryStore
