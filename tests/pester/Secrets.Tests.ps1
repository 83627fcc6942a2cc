BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll {
    . $PSScriptRoot/Support.ps1
    $password = 'correct-horse-battery'
    $credential = [pscredential]::new('svc-deploy', (ConvertTo-SecureString $password -AsPlainText))
    function Get-Password($Credential) { $Credential.GetNetworkCredential().Password }

    function Get-PostgresDump {
        $server = ConvertFrom-StringData $env:REMEMBER_TEST_POSTGRES.Replace(';', "`n")
        $program = Get-Command pg_dump, /usr/lib/postgresql/*/bin/pg_dump -ErrorAction Ignore | Select-Object -First 1
        $env:PGPASSWORD = $server.Password
        $dump = & $program -h $server.Host -p $server.Port -U $server.Username -n "remember_$($spec.Option.Namespace)" postgres
        $env:PGPASSWORD = $null
        "$dump" | Should -BeLike '*RememberProtected:v1*'
        $dump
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
    'Update-Memory s, a { $_++ }', 'Add-Memory s 1 -Force', 'Pop-Memory s', 'Set-Memory s @{ b = 1 } -Merge',
    '(Get-MemoryHive).s.a.SET(2)', 'Get-Content Memory:/s/a', 'Remove-Memory s -When { $_ }' {
        Set-Memory s @{ a = 1 } -Protect
        $command = $_
        Get-ErrorId { Invoke-Expression $command } | Should -Be ProtectedFact
        ConvertTo-Text (Get-Memory s) | Should -Be '{"a":1}'
    }

    It 'is not chosen by a block that tests its encrypted text: <_>' -ForEach @(
        'Remove-Memory m -When { $_.n -lt 5 }', 'Remove-Memory m -When { -not $PSItem["n"] }'
        'Find-Memory m -Where @{ s = { $_.n -lt 5 } } | Remove-Memory', 'Find-Memory m -Where @{ s = { $_ -ne 5 } }'
        'Remove-Memory m -When { $_ -ne "keep" }', 'Remove-Memory m -When { $v = $_; -not $v.n }'
        'Remove-Memory m -When { param($key, $value) $value -ne 5 }', 'Remove-Memory m -When { $args[1] -ne 5 }'
    ) {
        Set-Memory m, old @{ n = 0 }
        Set-Memory m, s @{ n = 9 } -Protect
        $command = $_
        Get-ErrorId { Invoke-Expression $command } | Should -Be ProtectedFact
        (Get-Memory m).Keys | Should -Be old, s
    }

    It 'does not decide the removal of its record by its encrypted text' {
        Set-Memory host, web1 @{ os = 'linux' }
        Set-Memory host, web1, state active -Protect
        Get-ErrorId { Remove-Memory host -When { $_.state -ne 'active' } } | Should -Be ProtectedFact
        (Remove-Memory host -When { $_.os -eq 'linux' -and $_.state } -PassThru).Key | Should -Be web1
    }

    It 'is removed by -When by its key or with -Force, and passed over where the block does not choose it' {
        Set-Memory m, old @{ n = 0 }
        'a', 'b' | ForEach-Object { Set-Memory m, $_ @{ n = 9 } -Protect }
        (Remove-Memory m -When { $_.n -eq 0 } -PassThru).Key | Should -Be old
        (Remove-Memory m -When { param($key) $key -eq 'a' } -PassThru).Key | Should -Be a
        (Find-Memory m -Where @{ b = { $null -ne $_ } }).Key | Should -Be m
        (Find-Memory m -Where @{ b = { $_ -like 'RememberProtected:*' } }).Key | Should -Be m
        (Remove-Memory m -When { $_.n -lt 5 } -Force -PassThru).Key | Should -Be b
    }

    It 'stays protected through updates, merges and copies, each time under a new nonce' {
        Set-Memory m, s @{ n = 1 } -Protect
        $first = (Get-Memory m).s
        Set-Memory m, s @{ n = 1 } -Protect
        (Get-Memory m).s | Should -Not -Be $first
        Update-Memory m, s { $_.n++ }
        Set-Memory m, s @{ more = 1 } -Protect -Merge
        Update-Memory m { $_.other = 1 }
        Set-Memory copy (Get-Memory m)
        (Get-Memory copy).s | Should -BeLike 'RememberProtected:v1:*'
        ConvertTo-Text (Get-Memory copy, s) | Should -Be '{"n":2,"more":1}'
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

    It 'is not replaced by a clear one in silence: <_>' -ForEach @(
        'Set-Memory m, s word', 'Update-Memory m { $_.s = "word" }', 'Set-Memory m @{ s = "word" }'
    ) {
        Set-Memory m, s word -Protect
        Update-Memory m { $_.other = 1 } 3>&1 | Should -BeNullOrEmpty
        Invoke-Expression $_ 3>&1 | Should -BeLike 'm,s was protected*-Protect*'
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

    It 'is not stored in silence as the output of an outer step' {
        "$(Invoke-MemoryOnce a { Invoke-MemoryOnce s -Protect { 'word' } } 3>&1)" | Should -BeLike '*stored unencrypted*'
        "$(Invoke-MemoryOnce c { @{ inside = Get-Memory s } } 3>&1)" | Should -BeLike '*stored unencrypted*'
        Invoke-MemoryOnce b { $null = Invoke-MemoryOnce s -Protect { }; 'word' } 3>&1 | Should -Be word
    }

    It 'warns that the values which a merge takes in no longer expire' {
        Set-Memory s, token short -ExpiresIn 1h
        Set-Memory s @{ a = 1 } -Merge -Protect 3>&1 | Should -BeLike '*no longer expire*'
    }

    It 'is not expected in silence from a step that was done without -Protect' {
        $null = Invoke-MemoryOnce s { 'word' }
        "$(Invoke-MemoryOnce s -Protect { 'other' } 3>&1)" | Should -BeLike '*is not encrypted*-Force. word'
        Invoke-MemoryOnce s -Protect -Force { 'other' } 3>&1 | Should -Be other
        Invoke-MemoryOnce s -Protect { 'third' } 3>&1 | Should -Be other
    }

    It 'gets no change in the history from an update that leaves it the same' {
        Set-Memory s @{ n = 1; as = $credential } -Protect
        Update-Memory s { $_.n = 1 }
        @(Get-MemoryHistory s).Count | Should -Be 1
        Update-Memory s { $_.as.Password.AppendChar('!') }
        Get-Password (Get-Memory s).as | Should -Be "$password!"
    }

    It 'needs its key, and only to be opened' {
        Set-Memory m, s word -Protect
        $key, $env:REMEMBER_KEY = $env:REMEMBER_KEY, [Convert]::ToBase64String([byte[]] (1..32))
        try {
            Get-ErrorId { Get-Memory m, s } | Should -Be CannotUnprotect
            Get-ErrorId { Update-Memory m, s { $_ = 'lost' } } | Should -Be CannotUnprotect
            Copy-Item Memory:/m Memory:/copy
            $env:REMEMBER_KEY = 'too short'
            Get-ErrorId { Set-Memory m, s other -Protect } | Should -Be InvalidOption
        }
        finally { $env:REMEMBER_KEY = $key }
        Get-Memory copy, s | Should -Be word
    }

    It 'is refused if any character after its marker is altered' {
        Set-Memory m, s word -Protect
        $text = (Get-Memory m).s
        $ids = foreach ($place in 'RememberProtected:v'.Length..($text.Length - 1)) {
            Set-Memory m, s $text.Remove($place, 1).Insert($place, ($text[$place] -ceq 'A' ? 'B' : 'A')) 3> $null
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
            Get-Memory
            Get-MemoryItem -Recurse | Format-List *
            if ($spec.Brain -eq 'Postgres') { Get-PostgresDump }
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
    It 'is not made if the variable is empty, and warns if it is another or can be read by others' -Skip:$IsWindows {
        $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)"
        $said = Invoke-Child -Spec @{ Brain = 'Memory' } -Launcher env, XDG_CONFIG_HOME=$folder, REMEMBER_KEY= {
            try { Set-Memory a 1 -Protect } catch { "$_" }
            Test-Path $env:XDG_CONFIG_HOME/RememberModule.key
            $env:REMEMBER_KEY = [Convert]::ToBase64String([byte[]] (1..32))
            Set-Memory a 1 -Protect
            Remove-Item env:REMEMBER_KEY
            Set-Content $env:XDG_CONFIG_HOME/RememberModule.key ([Convert]::ToBase64String([byte[]] (2..33)))
            chmod 644 $env:XDG_CONFIG_HOME/RememberModule.key
            Set-Memory a 2 -Protect 3>&1 | ForEach-Object Message
        }
        "$said" | Should -BeLike '*set but empty* False Other users can read*protected with another key*'
    }
}

Describe 'A protected value in a condition' {
    BeforeEach { $null = Use-TestStore }
    AfterEach { Close-TestStore }

    It '-When {<_>} may not judge a protected value' -ForEach @(
        { $l = $_['login']; $l.ends -lt (Get-Date) }
        { <# RememberProtected #> $_.login.ends -lt (Get-Date) }
        { $unused = 'RememberProtected:'; "$($_.login)" -notlike 'keep*' }
        { $_.login -like 'RememberProtected:*' -and $_.login -notmatch 'keep' }
        { $name = 'login'; $_.$name['ends'] -lt (Get-Date) }
        { @($_.Values)[0] -ne 'keep' }
        { 5 -ne $_.login }
        { $_.login -notin 1, 2 }
        { "$($_.login)" -notlike 'keep*' }
        { -not ($_.login | ForEach-Object ends) }
        { -not ($_.login | Select-Object ends).ends }
        { -not $_.login.Contains('keep') }
        { -not [string]::IsNullOrEmpty($_.login) -and $_.login -notmatch 'keep' }
        { function Test-Old($Record) { $Record.login.ends -lt (Get-Date) }; Test-Old $_ }
    ) {
        Set-Memory acct, ann, login @{ ends = (Get-Date).AddYears(1) } -Protect
        $when = $_
        Get-ErrorId { Remove-Memory acct -When $when } | Should -Be ProtectedFact
        Test-Memory acct, ann | Should -BeTrue
    }

    It '-When {<_>} may ask whether a protected value is there' -ForEach @(
        { $_.login }, { $null -ne $_['login'] }, { $l = $_.login; $l -ne $null }, { -not [string]::IsNullOrEmpty($_.login) }
        { $_.login -like 'RememberProtected:*' }, { $_.login.StartsWith('RememberProtected') }
    ) {
        Set-Memory acct, ann, login secret -Protect
        (Remove-Memory acct -When $_ -PassThru).Key | Should -Be ann
    }
}
