BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1
    $password = 'correct-horse-battery'
    $credential = [pscredential]::new('svc-deploy', (ConvertTo-SecureString $password -AsPlainText))
    function Get-Password($Credential) { $Credential.GetNetworkCredential().Password }

    # The text in the store, which only the history gives to a script.
    function Get-Stored($Que) { (Get-MemoryHistory $Que -First 1).After }

    function Use-Key([byte] $First, [scriptblock] $Block) {
        $key, $env:REMEMBER_KEY = $env:REMEMBER_KEY, [Convert]::ToBase64String([byte[]] ($First..($First + 31)))
        try { & $Block } finally { $env:REMEMBER_KEY = $key }
    }
}

Describe 'A protected fact' {
    BeforeEach { $store = Use-TestStore Sqlite }
    AfterEach { Close-TestStore }

    It 'comes back whole from <_>' -ForEach $AllBrains {
        $null = Use-TestStore $_
        $given = [ordered] @{ as = $credential; pin = $credential.Password; since = [version] '1.2'; tags = @() }
        Set-Memory login $given -Protect
        $login = Get-Memory login
        $login.Keys | Should -Be as, pin, since, tags
        $login.as.UserName, (Get-Password $login.as), (ConvertFrom-SecureString $login.pin -AsPlainText) |
            Should -Be svc-deploy, $password, $password
        $login.since | Should -BeOfType version
        Close-MemoryStore $store
    }

    It 'is opened by <_>' -ForEach 'Wait-Memory s', 'Get-Content Memory:/s', '$store.Recall("s")', '(Get-MemoryHive).s.GET()',
    'Invoke-MemoryOnce s { 1 }', 'Update-Memory s -To { $_ } -PassThru', 'Set-Memory s word -Protect -PassThru' {
        Set-Memory s word -Protect
        Invoke-Expression $_ | Should -Be word
    }

    It 'refuses <_>' -ForEach 'Get-Memory s, a', 'Test-Memory s, a', 'Set-Memory s, b 1 -Force', 'Remove-Memory s, a',
    'Update-Memory s, a { $_++ }', 'Add-Memory s 1 -Force', 'Pop-Memory s',
    '(Get-MemoryHive).s.a.SET(2)', 'Get-Content Memory:/s/a', 'Remove-Memory s -When { $_ }' {
        Set-Memory s @{ a = 1 } -Protect
        $command = $_
        Get-ErrorId { Invoke-Expression $command } | Should -Be ProtectedFact
        ConvertTo-Text (Get-Memory s) | Should -Be '{"a":1}'
    }

    It 'inside a parent reads as itself: <_>' -ForEach @(
        '(Get-Memory m).s', '(Get-Memory).m.s', '(Get-Memory m -AsHashtable).s', '(Get-MemoryItem m).Value', '(Get-MemoryItem).s'
        '(Get-ChildItem Memory:/m).Value', '(Find-Memory m, *).Value', '(Get-ItemProperty Memory:/m).s'
        '(Get-Content Memory:/m).s'
        '$store.Recall("m").s', '$store.Brain.Recall("m").s', '$store.RecallEach("m").Value', '(Wait-Memory m).s', '$Memory:m.s'
        '$map = Get-Memory m; & { param($s) $s } @map', 'Update-Memory m { $_.n = 1; $_.s }'
        '(Remove-Memory m, s -PassThru).Value'
        '(Get-MemoryItem m | Select-Object Value).Value', '(Get-MemoryHive).m.s.DELETE()', '(Compare-Memory m @{}).Before'
        '$t = Get-Date; Remove-Memory m; (Get-Memory m -At $t).s', 'Get-MemoryItem m | Add-Memory l; Pop-Memory l'
        'Add-Memory q, todo (Get-Memory m); Invoke-MemoryQueue q { $_.s }'
    ) {
        Set-Memory m, s word -Protect
        Invoke-Expression $_ | Should -BeExactly word
    }

    It 'sticks after <_>' -ForEach @(
        'Set-Memory m, s new', 'Set-Content Memory:/m/s new', 'Set-Item Memory:/m/s new', 'Set-Memory m, s new -Merge'
        'Set-Memory m @{ s = "new" }', 'Set-Memory m @{ s = "new" } -Merge', 'Set-Memory @() @{ m = @{ s = "new" } } -Force'
        'Update-Memory m { $_.s = "new" }', 'Update-Memory m, s -To { "new" }', 'Invoke-MemoryOnce m, s -Force { "new" }'
        '$store.Remember(("m", "s"), "new")', '(Get-MemoryHive).m.s.SET("new")', 'Set-ItemProperty Memory:/m s new'
        'Set-Memory m, t new; Copy-Item Memory:/m/t Memory:/m/s', 'Set-Memory m, t new; Move-Item Memory:/m/t Memory:/m/s -Force'
        'Set-Content $TestDrive/new.json ''{ "s": "new" }''; Import-Memory $TestDrive/new.json -Que m'
        '$m = Get-Memory m; $m.s = "new"; Remove-Memory m; Set-Memory m $m'
    ) {
        Set-Memory m, s word -Protect
        $null = Invoke-Expression $_
        $entry = Get-MemoryItem m, s
        $entry.IsProtected, $entry.Value | Should -Be $true, new
    }

    It 'sticks in a late part of a large import' {
        Set-Memory host, 30000, pw old -Protect
        Set-Memory list (1..30000)
        Set-Memory list, 29999 old -Protect
        $hosts = [ordered] @{}
        1..30000 | ForEach-Object { $hosts["$_"] = @{ pw = "new$_" } }
        ConvertTo-Json @{ host = $hosts; list = 1..30000 } -Depth 3 | Set-Content $TestDrive/large.json
        Import-Memory $TestDrive/large.json -Force
        (Find-Memory ** | Where-Object IsProtected | ForEach-Object { "$_=$($_.Value)" } | Sort-Object) |
            Should -Be 'host,30000,pw=new30000', 'list,29999=30000'
    }

    It 'is stored in clear once it has been removed' {
        Set-Memory s @{ a = 'word' } -Protect
        $value = Get-Memory s
        Remove-Memory s
        Set-Memory s $value
        Get-Memory s, a | Should -Be word
    }

    It 'goes along in a copy of what holds it: <_>' -ForEach @(
        'Set-Memory copy (Get-Memory l)', 'Get-Memory l | Set-Memory copy', 'Get-MemoryItem l | Set-Memory copy'
        'Set-Memory copy (Get-Memory l)[2, 1]', 'Set-Memory copy @{ a = (Get-Memory l)[1] }', 'Set-Memory copy (Get-Memory l)[1]'
        'Invoke-MemoryOnce copy { Get-Memory l, 1 }', 'Invoke-MemoryOnce copy { @{ header = "Bearer $(Get-Memory l, 1)" } }'
    ) {
        Set-Memory l a, b, c
        Set-Memory l, 1 hunter2 -Protect
        $null = Invoke-Expression $_
        Export-Memory $TestDrive/copy.json -Que copy
        Get-Content $TestDrive/copy.json -Raw | Should -Not -BeLike *hunter2*
        ConvertTo-Text (Get-Memory copy) | Should -BeLike *hunter2*
    }

    It 'stays with its element when a list is sorted, and does not pass to the next item of a queue' {
        Set-Memory q, todo c, b, a
        Set-Memory q, todo, 2 a -Protect
        Update-Memory q, todo -To { $_ | Sort-Object }
        (Get-MemoryItem q, todo).IsProtected | Should -Be $true, $false, $false
        Invoke-MemoryQueue q { Add-Memory seen (Find-Memory q, doing, *, Item).IsProtected }
        Get-Memory seen | Should -Be $true, $false, $false
    }

    It 'takes a merge, and a step that is done takes -Protect' {
        Set-Memory s @{ n = 1; deep = @{ a = 1 } } -Protect -ExpiresIn 1h
        Set-Memory s @{ deep = @{ b = 2 } } -Merge
        Set-Memory s @{ n = 2 } -Merge -Protect
        $value = Get-Memory s
        $value.n, $value.deep.a, $value.deep.b, [bool] (Get-MemoryItem s).ExpiresAt | Should -Be 2, 1, 2, $true
        $null = Invoke-MemoryOnce step { 'word' }
        Invoke-MemoryOnce step -Protect { 'other' } | Should -Be word
        (Get-MemoryItem s).IsProtected, (Get-MemoryItem step).IsProtected | Should -Be $true, $true
    }

    It 'does not take the expiry time from a value inside it, unless it is forced' {
        Set-Memory s, token short -ExpiresIn 1h
        { Set-Memory s @{ a = 1 } -Merge -Protect }, { Update-Memory s -Protect { } } |
            ForEach-Object { Get-ErrorId $_ | Should -Be InvalidDeadline }
        Update-Memory s -Protect -Force { }
        (Get-Memory s).token | Should -Be short
    }

    It 'is compared by its value, and shown as a mask' {
        Set-Memory m, s @{ pw = 'hunter2' } -Protect
        Set-Memory m, as $credential -Protect
        Compare-Memory m @{ s = @{ pw = 'hunter2' }; as = $credential } | Should -BeNullOrEmpty
        $difference = Compare-Memory m @{ s = @{ pw = 'hunter3' }; as = $credential }
        $difference.Before.pw, $difference.After.pw | Should -Be hunter2, hunter3
        $shown = $difference, (Get-MemoryItem), (Get-MemoryItem m), (Get-MemoryHistory m) |
            ForEach-Object { ($_ | Out-String), ($_ | Format-List | Out-String) }
        $shown -like '*(protected)*' | Should -HaveCount 8
        $shown -match 'hunter|RememberProtected' | Should -BeNullOrEmpty
    }

    It 'is not mistaken for text that starts with the same word' {
        Set-Memory note 'RememberProtected:v1 is the prefix' -PassThru | Should -Be 'RememberProtected:v1 is the prefix'
        Get-ErrorId { Set-Memory note 'RememberProtected:v1:short' } | Should -Be InvalidValue
    }

    It 'gets a new key by the lines in the manual, and keeps its type and expiry time' {
        . $PSScriptRoot/../../build/Markdown.ps1
        $code = (Read-Markdown $PSScriptRoot/../../docs/secrets.md).Where{ $_.Language -eq 'powershell' }[-1].Text
        $values = [ordered] @{ login = $credential; one = @('a'); none = @(); rows = @(, @(1, 2)); nothing = $null; text = 'x' }
        foreach ($name in $values.Keys) { Set-Memory $name $values[$name] -Protect -ExpiresIn 1h }
        Set-Memory list 1, @{ s = 0 }
        Set-Memory list, 1, s 2 -Protect
        $ques = @($values.Keys) + , ('list', 1, 's')
        $read = { $ques.ForEach{ "$(ConvertTo-Text (Get-Memory $_ -NoEnumerate)) $((Get-MemoryItem $_).ExpiresAt)" } }
        $before, $key = (& $read), $env:REMEMBER_KEY
        Push-Location $TestDrive
        try {
            $null = & ([scriptblock]::Create($code))
            $env:REMEMBER_KEY | Should -Be (Get-Content new.key)
            & $read | Should -Be $before
        }
        finally { Pop-Location; $env:REMEMBER_KEY = $key }
        $ques.ForEach{ Get-ErrorId { Get-Memory $_ } } | Should -Be (@('CannotUnprotect') * 7)
    }

    It 'is not shown by a failing step that has it in its output: <_>' -ForEach @(
        '"hidden"', '@{ a = "hidden" }', '"hidden", "hidden"', '[pscustomobject] @{ a = "hidden" }'
    ) {
        Set-Memory s (Invoke-Expression $_) -Protect
        $step = { Get-Memory s; Invoke-MemoryOnce s { }; [pscustomobject] @{ a = 'shown' }; throw 'no' }
        $warning = & { try { Invoke-MemoryOnce step $step } catch { } } 3>&1
        "$warning" | Should -BeLike '*(a protected value)*shown*'
        "$warning" | Should -Not -BeLike '*hidden*'
    }

    It 'gets no change in the history from an update that leaves it the same' {
        Set-Memory s @{ n = 1; as = $credential } -Protect
        Update-Memory s { $_.n = 1 }
        @(Get-MemoryHistory s).Count | Should -Be 1
        Update-Memory s { $_.as.Password.AppendChar('!') }
        Get-Password (Get-Memory s).as | Should -Be "$password!"
    }

    It 'needs its key for <_>' -ForEach @(
        'Get-Memory m, s', 'Get-Memory m', '(Get-MemoryItem m).Value', '(Get-MemoryItem).s'
        'Get-MemoryItem m | Select-Object Value'
        '$e = Get-ChildItem Memory:/m; $e | ConvertTo-Csv', 'Update-Memory m, s { $_ = "lost" }'
        'Remove-Memory m -When { $true }'
        'Find-Memory * -Where @{ s = "word" }', 'Compare-Memory m, s word', 'Pop-Memory l', '(Get-MemoryHive).m.s.DELETE()'
        'Set-Memory m, s lost', 'Set-Memory m, s lost -Protect', 'Set-Memory m @{ s = "lost" }', 'Clear-Item Memory:/m/s'
    ) {
        Set-Memory m, s word -Protect
        Get-MemoryItem m | Add-Memory l
        $command = $_
        Use-Key 1 { Get-ErrorId { Invoke-Expression $command } } | Should -Be CannotUnprotect
        (Get-Memory m, s), (Get-Memory l) | Should -Be word, word
    }

    It 'needs no key to be listed, copied, exported and restored' {
        Set-Memory m @{ user = 'ann' }
        Set-Memory m, s word -Protect
        Use-Key 1 {
            $null = Get-ChildItem Memory:/ -Recurse | Out-String
            $null = (Get-MemoryItem -Recurse | Format-List | Out-String), (Show-Memory), (Get-MemoryHistory | ConvertTo-Csv)
            (Get-Memory m, user), (Get-MemoryItem).user | Should -Be ann, ann
            Copy-Item Memory:/m Memory:/copy
            Get-MemoryItem m, s | Set-Memory piped
            Export-Memory $TestDrive/all.db
            Import-Memory $TestDrive/all.db -Force
        }
        (Get-Memory copy, s), (Get-Memory piped) | Should -Be word, word
        Use-Key 1 { Set-Memory m, s other -Force -PassThru } | Should -Be other
    }

    It 'ends a scheduled script that has no key, and never gives $null' {
        Set-Memory m, s word -Protect
        $code = '$env:REMEMBER_KEY = "A" * 43 + "="; $entries = Get-MemoryItem m; $entries | Select-Object Value | Out-String'
        Invoke-Scheduled $code @{ Brain = 'Sqlite'; Path = $store.Brain.Path } | Assert-Ended CannotUnprotect
    }

    It 'is refused if any character after its marker is altered' {
        Set-Memory m, s word -Protect
        $text = Get-Stored m, s
        $ids = foreach ($place in 'RememberProtected:v'.Length..($text.Length - 1)) {
            Set-Memory m, s $text.Remove($place, 1).Insert($place, ($text[$place] -ceq 'A' ? 'B' : 'A')) -Force
            "$(Get-ErrorId { Get-Memory m, s })"
        }
        $ids | Select-Object -Unique | Should -Be CannotUnprotect
    }

    It 'opens as it was first stored' {
        $key, $env:REMEMBER_KEY = $env:REMEMBER_KEY, [Convert]::ToBase64String([byte[]] (1..32))
        try {
            Set-Memory s ('RememberProtected:v1:AE216C2EF5247A37:mjYlcWhnIlYBfa1Hcm992ICzOA8YvDCyic9o0soX9b' +
                '4/RqI6yMuHwbOxAv+mbJCmChHBFMd/Ch24Qm/CVsNLa/2St8dbg/dZxZmXAd9ODw==')
            Get-Password (Get-Memory s).as | Should -Be $password
        }
        finally { $env:REMEMBER_KEY = $key }
    }

    It 'leaves no trace in the files or the output of <_>' -ForEach $SharedBrains {
        if ($_ -eq 'Postgres') { Skip-OnWine 'pg_dump is not installed there' }
        $spec = New-StoreSpec $_ ($_ -eq 'Postgres' ? @{ History = 3600 } : @{})
        $null = Use-TestStore $spec
        $output = & {
            Set-Memory login $credential -Protect -Verbose
            $null = Invoke-MemoryOnce token -Protect -Verbose { @{ value = $password } }
            try { Invoke-MemoryOnce failing -Protect { $password; throw 'failed' } } catch { $_ }
            Update-Memory token { $_.renewed = $true }
            Copy-Item Memory:/login Memory:/copy
            '.db', '.json', '.yaml' | ForEach-Object { Export-Memory $TestDrive/export$_ }
            if ($spec.Brain -ne 'Yaml') { Undo-Memory token; Get-MemoryHistory | Format-List * }
            Show-Memory
            Get-MemoryItem -Recurse | Format-List
            if ($spec.Brain -eq 'Postgres') { Get-PostgresDump $spec }
        } *>&1 | Out-String -Width 1000
        Get-Password (Get-Memory copy) | Should -Be $password
        $store, (Get-MemoryStore) | Close-MemoryStore

        $texts = @($output) + (Get-ChildItem $TestDrive -Recurse -File -Force).ForEach{
            [IO.File]::ReadAllText($_.FullName, [Text.Encoding]::Latin1)
        }
        $traces = foreach ($encoding in [Text.Encoding]::UTF8, [Text.Encoding]::Unicode) {
            $bytes = $encoding.GetBytes($password)
            [Text.Encoding]::Latin1.GetString($bytes)
            0..2 | ForEach-Object { [Convert]::ToBase64String($bytes, $_, 18) }
        }
        $texts.Where{ $_.Contains('RememberProtected:v1') }.Count | Should -BeGreaterThan 3
        $traces.Where{ $trace = $_; $texts.Where{ $_.Contains($trace) } } | Should -BeNullOrEmpty
    }
}

Describe 'The key file' {
    It 'is made once by processes that race, and is private' {
        $spec, $folder = (New-StoreSpec Sqlite), "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $children = foreach ($name in 'a', 'b') {
            Start-Child -Spec $spec -ArgumentList $folder, $name {
                param($folder, $name)
                $env:REMEMBER_KEY, $env:XDG_CONFIG_HOME, $env:APPDATA, $env:HOME = $null, $folder, $folder, $folder
                Update-Memory ready { $_++ }
                $null = Wait-Memory ready -Until { $_ -eq 2 } -Timeout 120
                Set-Memory $name "from $name" -Protect
                Wait-Memory ($name -eq 'a' ? 'b' : 'a') -Timeout 120
            }
        }
        Receive-Child $children | Should -Be 'from b', 'from a'
        $file = Get-ChildItem $folder -Recurse -Force -Filter *.key*
        $file.Name | Should -Be RememberModule.key
        $size = [Convert]::FromBase64String((Get-Content $file)).Length
        if ($IsWindows) { $size | Should -BeGreaterThan 32 } else { "$size $($file.UnixMode)" | Should -Be '32 -rw-------' }
    }
}

Describe 'A secret on <_>' -ForEach ($Databases + 'Memory') {
    BeforeAll { $brain = $_ }
    BeforeEach { $store = Use-TestStore $brain @{ History = '1d' } }
    AfterEach { Close-TestStore }

    It 'no protected value is quoted in failed, the history or a message' {
        Set-Memory login @{ password = 'Tr0ub4dor' } -Protect
        Add-Memory q, todo a
        $block = { "trying $((Get-Memory login).password)"; throw "Bad password '$((Get-Memory login).password)'." }
        $said = Invoke-MemoryQueue q -MaxTries 1 -MaxFailures 1 $block 3>&1
        try { Invoke-MemoryOnce step $block 3> $null } catch { }
        try { Set-Memory s @{ Tr0ub4dor = @{ 1 = 1 } + @{ '1' = 2 } } -Protect -ErrorAction Stop } catch { $said += $_ }
        (Get-Memory q, failed, 0).Error, (Get-MemoryHistory step).Error | Should -Be (, "Bad password '(protected)'." * 2)
        "$said" | Should -BeLike '*trying (protected)*has a key twice*'
        "$said" | Should -Not -BeLike '*Tr0ub4dor*'
        try { Invoke-MemoryOnce fresh { Set-Memory token ($new = "$(New-Guid)") -Protect; throw "Bad $new" } } catch { }
        (Get-MemoryHistory fresh).Error | Should -Be 'Bad (protected)'
    }

    It 'a secret inside an object, and one with a NUL, come back' {
        $secret = [securestring]::new()
        "a`0b".ToCharArray().ForEach{ $secret.AppendChar($_) }
        Set-Memory token ([Tuple]::Create('me', $secret, [Net.NetworkCredential]::new('u', 'p', 'd'))) -Protect 3> $null
        $token = Get-Memory token
        $token.Item1, $token.Item2.Length, $token.Item3.Domain, $token.Item3.Password | Should -Be me, 3, d, p
    }
}

Describe 'The key' {
    It 'is not made if the variable is empty, and is refused if others can read its file' -Skip:$IsWindows {
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $said = Invoke-Child -Spec @{ Brain = 'Memory' } -Launcher env, XDG_CONFIG_HOME=$folder, REMEMBER_KEY= {
            try { Set-Memory a 1 -Protect } catch { "$_" }
            Test-Path $env:XDG_CONFIG_HOME/RememberModule.key
            $env:REMEMBER_KEY = [Convert]::ToBase64String([byte[]] (1..32))
            Set-Memory a 1 -Protect
            Remove-Item env:REMEMBER_KEY
            Set-Content $env:XDG_CONFIG_HOME/RememberModule.key ([Convert]::ToBase64String([byte[]] (2..33)))
            chmod 644 $env:XDG_CONFIG_HOME/RememberModule.key
            try { Set-Memory b 2 -Protect } catch { "$_" }
            try { Get-Memory a } catch { "$_" }
        }
        "$said" | Should -BeLike '*set but empty* False Cannot protect b: other users can read*a is protected*chmod 600*'
    }
}

Describe 'A protected value in a condition, on <_>' -ForEach $AllBrains {
    BeforeAll { $brain = $_ }
    BeforeEach {
        $null = Use-TestStore $brain
        Set-Memory acct ([ordered] @{ ann = @{ pw = 'abc'; note = 'x' }; bob = @{ pw = 'other'; note = 'x' } })
        Set-Memory acct, ann, pw abc -Protect
        Set-Memory acct, cy @{ pw = 'abc'; note = 'x' } -Protect
        Set-Memory acct, di, pw abc -Protect
        Set-Memory acct, di, note x
    }
    AfterEach { Close-TestStore }

    It 'is judged by its value in -When' {
        (Remove-Memory acct -When { [string]::IsNullOrEmpty($_.note) -or $_.pw -notlike 'abc*' } -PassThru).Key | Should -Be bob
    }

    It 'is found by its value' {
        (Find-Memory acct, * -Where @{ pw = 'abc' }).Key | Should -Be ann, cy, di
        (Find-Memory ** -Where @{ pw = { $_ -like 'a*' }; note = 'x' }).Key | Should -Be ann, cy, di
        (Find-Memory acct, * -Where @{ pw = 'other' }).Key | Should -Be bob
    }
}
