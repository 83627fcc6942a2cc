BeforeAll {
    . $PSScriptRoot/Support.ps1

    # A runspace that is constrained from its start, so the module is imported in that mode too.
    $state = [initialsessionstate]::CreateDefault2()
    $state.LanguageMode = 'ConstrainedLanguage'
    $shell = [powershell]::Create($state)
    function Invoke-Constrained([string] $Script) {
        $shell.Commands.Clear()
        $shell.Streams.ClearStreams()
        $shell.AddScript("`$ErrorActionPreference = 'Stop'; $Script").Invoke()
    }

    Invoke-Constrained "Import-Module '$ModulePath'; `$folder = '$TestDrive'"
}
AfterAll { $shell.Dispose() }

Describe 'In ConstrainedLanguage' {
    BeforeEach {
        Invoke-Constrained {
            $store = New-MemoryStore Sqlite "$folder/$(New-Guid).db"
            Use-MemoryStore $store
            Set-Memory m @{ n = 1 }
        }
    }
    AfterEach { Invoke-Constrained { Close-MemoryStore $store } }

    It '<Script> works' -ForEach @(
        @{ Script = { Update-Memory n { $_++ } -PassThru }; Gives = 1 }
        @{ Script = { Update-Memory m { $_.n++; $_['k'] = 5 }; (Get-Memory m)['n', 'k'] }; Gives = 2, 5 }
        @{ Script = { Update-Memory m { $_ = @{} + $_; $_.Remove('n') }; Test-Memory m, n }; Gives = $false }
        @{ Script = { Update-Memory m, n -To { $_ * 10 } -PassThru }; Gives = 10 }
        @{ Script = { Invoke-MemoryLock l { 1; $null; 2 } }; Gives = 1, $null, 2 }
        @{ Script = { Use-MemoryStore (New-MemoryStore Memory) { Test-Memory m } }; Gives = $false }
        @{ Script = { Invoke-MemoryTransaction { 1, 2 | Add-Memory l; Pop-Memory l } }; Gives = 2 }
        @{ Script = { "$(Invoke-MemoryOnce o { [regex] 'a+' } 3> $null)" }; Gives = 'a+' }
        @{ Script = { Remove-Memory m -When { $_ -eq 1 }; Get-Memory m, n -Default { 7 } }; Gives = 7 }
        @{ Script = { (Find-Memory * -Where @{ n = 1.0 }).n; (Find-Memory * -Where @{ n = { $_ } }).Key }; Gives = 1, 'm' }
        @{ Script = { Set-Memory m, n 2; (Get-MemoryHistory m)[0].Before; Undo-Memory m; Get-Memory m, n }; Gives = 1, 1 }
        @{ Script = { 1, 2 | Add-Memory q, todo; Invoke-MemoryQueue q { $_ * 2 } }; Gives = 2, 4 }
        @{ Script = { Set-Memory s 1 -Protect; Update-Memory s { $_++ } -PassThru }; Gives = 2 }
        @{ Script = { Wait-Memory m, n -Until { $_ -eq 1 } -Timeout 5 }; Gives = 1 }
        @{ Script = { (Get-MemoryItem m).Value; (Show-Memory m)[-1] -match 'n = 1' }; Gives = 1, $true }
        @{ Script = { Export-Memory $folder/m.yaml; Remove-Memory m; Import-Memory $folder/m.yaml; Get-Memory m, n }; Gives = 1 }
        @{ Script = { Set-Content Memory:/c 4; Copy-Item Memory:/c Memory:/d; Get-Content Memory:/d }; Gives = 4 }
        @{ Script = { "$((Get-MemoryHive).m.n)"; "$((@{ Id = 3 } | Add-MemoryHive h -PassThru).Hive)" }; Gives = 'm.n', 'h.3' }
        @{
            Script = {
                Use-MemoryStore (New-MemoryStore Hybrid -Mount @{ Que = @(); Brain = 'Memory' }) {
                    $before = @(Get-MemoryBrain -List).Count
                    Mount-MemoryBrain t Memory
                    @(Get-MemoryBrain -List).Count - $before
                    Dismount-MemoryBrain t
                }
            }
            Gives = 1
        }
    ) {
        Invoke-Constrained $Script | Should -Be $Gives
    }

    It 'the block of <_> stays constrained' -ForEach @(
        'Update-Memory m,n', 'Update-Memory m,n -To', 'Invoke-MemoryLock l', 'Invoke-MemoryOnce o', 'Invoke-MemoryTransaction'
        'Use-MemoryStore $store', 'Remove-Memory m -When', 'Get-Memory none -Default', 'Wait-Memory m -Timeout 5 -Until'
        'Invoke-MemoryOnce o { 1 } -ExpiresFrom'
    ) {
        Invoke-Constrained "try { $_ { [IO.Path]::GetTempPath() } } catch { `$_.Exception.Message }" |
            Should -BeLike '*only on core types in this language mode*'
    }

    It 'the view of <Script> is filled in' -ForEach @(
        @{ Script = 'Get-ChildItem Memory:/m'; Shows = '(?s)Que: m.*int +n +1' }
        @{ Script = 'Get-MemoryItem m | Format-List'; Shows = '(?s)Que +: m,n.*Value +: 1.*Store +: Sqlite' }
        @{ Script = 'Get-MemoryItem m | Format-Wide'; Shows = '(?m)^n\b' }
        @{ Script = 'Set-Memory m, n 2; Get-MemoryHistory m -First 1'; Shows = '(?s)By: \S+ on .*Set +m,n +1 +2' }
        @{ Script = 'Get-MemoryHistory m | Format-List'; Shows = '(?s)Que +: m\b.*After +: @\{n=1\}.*Machine +: \w' }
        @{ Script = 'Measure-Memory m'; Shows = '1 +2 +\d+ m\b' }
        @{ Script = 'Measure-Memory'; Shows = 'Que +: @\(\)' }
        @{ Script = 'Invoke-MemoryLock l { Get-MemoryLock }'; Shows = '(?m)^ *l +Lock' }
        @{ Script = 'Get-MemoryStore'; Shows = 'Sqlite +open +.*\.db' }
        @{ Script = 'Get-MemoryBrain'; Shows = 'Sqlite +False +00:00:30 +.*\.db' }
        @{ Script = 'Get-MemoryBrain -List'; Shows = '@\(\) +Sqlite +False +.*\.db' }
    ) {
        (Invoke-Constrained "$Script | Out-String -Width 300") -replace '\e\[[\d;]*m' | Should -Match $Shows
    }

    It 'PowerShell refuses <_>' -ForEach '$store.Recall(1)', '(Get-MemoryHive).m.SET(1)', '(Get-Memory m).Remove(1)' {
        Invoke-Constrained "try { $_ } catch { `$_.FullyQualifiedErrorId }" |
            Should -Be MethodInvocationNotSupportedInConstrainedLanguage
    }
}
