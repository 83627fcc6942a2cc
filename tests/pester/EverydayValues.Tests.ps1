# Each value goes through a store and through Export-Clixml, and one expression reads both copies. A row gives what the
# expression must find in ours (Is) and, where that differs, in PowerShell's (Clixml). A snapshot must warn, and nothing else.
BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
    function Row($Name, $Make, $Read, $Is, $Clixml = $Is, [switch] $Warns, [switch] $NeedsTypes) {
        @{ Name = $Name; Make = $Make; Read = $Read; Is = $Is; Clixml = $Clixml; Warns = $Warns; NeedsTypes = $NeedsTypes }
    }

    $rows = @(
        Row 'a CSV row' { 'id,name', '007,' | ConvertFrom-Csv } { $v.id, $v.name.Length } '007|0'
        Row 'a REST answer' { '{"a":[{"b":[1]}],"n":null}' | ConvertFrom-Json } { ConvertTo-Text $v } `
            '{"a":[{"b":[1]}],"n":null}'
        Row 'JSON as a hashtable' { '{"z":1,"a":{"b":2}}' | ConvertFrom-Json -AsHashtable } { $v.z, $v.a.b } '1|2'
        Row 'an ordered hashtable' { [ordered] @{ z = 1; a = 2 } } { $v.Keys } 'z|a'
        Row 'a date' { ([datetime] '2031-04-05T06:07Z').ToUniversalTime() } { $v.Hour, $v.Kind } '6|Utc'
        Row 'a duration' { New-TimeSpan -Minutes 90 } { $v.TotalHours } '1.5' -NeedsTypes
        Row 'a GUID' { [guid]::Empty } { $v -is [guid] } 'True' -NeedsTypes
        Row 'a version' { [version] '1.10' } { $v -gt '1.9' } 'True' -NeedsTypes
        Row 'a URI' { [uri] 'https://example.test/a' } { $v.Host } 'example.test' -NeedsTypes
        Row 'a decimal' { 1.10d } { $v.GetType().Name, "$v" } 'Decimal|1.10' -NeedsTypes
        Row 'bytes' { @{ b = [byte[]] (1, 2) } } { $v.b.GetType().Name } 'Byte[]'
        Row 'a script block' { @{ b = { 1 + 1 } } } { "$($v.b)" } ' 1 + 1 '
        Row 'a .NET enum' { [DayOfWeek]::Friday } { [DayOfWeek] $v, "$v" } 'Friday|Friday' 'Friday|5'
        Row 'flags' { [IO.FileAttributes] 'ReadOnly, Hidden' } { [int] [IO.FileAttributes] $v } '3'
        Row "a script's enum" { [Phase]::Done } { $v.ToString(), [Phase] $v } 'Done|Done'
        Row "a script's enum, deep inside" { @{ a = @([pscustomobject] @{ p = [Phase]::Done }) } } { [Phase] $v.a[0].p } 'Done'
        Row 'an enum from a job' { Send ([DayOfWeek]::Friday) } { [string] $v } 'Friday'
        Row 'an enum in an object from a job' { Send @{ d = [DayOfWeek]::Friday } } { [string] $v.d } 'Friday'
        Row 'a folder from a job' { Send (Get-Item $folder) } { ("$v" -eq $folder), $v.Name } 'True|work'
        Row 'a row from CLIXML' { Send (New-Table).Rows[0] -Depth 2 } { $v.name, ($null -eq $v.left) } 'ann|True' 'ann|False'
        Row 'a class instance' { [Server]::new() } { $v.Name, $v.Phase.ToString(), ([Server] $v).Name } 'old|Done|old'
        Row 'the text of a class instance' { [Server]::new() } { "$v", $v.ToString() } "a`nold|a`nold" -NeedsTypes
        Row 'the base class' { [Server]::new() } { [bool] ($v.PSTypeNames -like '*Machine') } 'True' -NeedsTypes
        Row 'a replaced property' { [Server]::new() | Add-Member name new -Force -PassThru } { $v.Name } 'new'
        Row 'an added ToString' {
            [pscustomobject] @{ a = 1 } | Add-Member ScriptMethod ToString { 'one' } -Force -PassThru
        } { "$v" } 'one' '@{a=1}' -NeedsTypes
        Row 'a member added to a string' { 'a' | Add-Member Note 1 -PassThru } { "$v", $v.Note } 'a|' 'a|1'
        Row 'a DataTable' { , (New-Table) } { ($null -eq $v[0].left), $v[1].left.Year } 'True|2031' 'False|2031'
        Row 'a DataRow' { (New-Table).Rows[0] } { Get-Names $v } 'name|left'
        Row 'a DataView' { , (New-Table).DefaultView } { Get-Names $v[0] } 'name|left'
        Row 'rows of a data reader' { @((New-Table).CreateDataReader()) } { $v[1].name, $v[1].left.Year } 'bo|2031' '|'
        Row 'selected rows' { (New-Table).Rows | Select-Object * } { Get-Names $v[0] } 'name|left' `
            'name|left|RowError|RowState|Table|ItemArray|HasErrors'
        Row 'a DataSet' { $set = [Data.DataSet]::new(); $set.Tables.Add((New-Table)); $set } { $v.people.name } 'ann|bo' ''
        Row 'a folder' { Get-Item $folder } { (Join-Path $v a.txt | Test-Path), $v.Name } 'True|work' -Warns
        Row 'a file' { Get-Item $folder/a.txt } { $v.BaseName, $v.Length, (Get-Content "$v") } 'a|5|hello' -Warns
        Row 'the type of a file' { Get-Item $folder/a.txt } { $v.PSTypeNames[0] } `
            'Deserialized.System.IO.FileInfo' -Warns -NeedsTypes
        Row 'the view of a file' { Get-Item $folder/a.txt } { ($v | Out-String -Width 200) -match ' 5 .*a\.txt' } 'True' `
            -Warns -NeedsTypes
        Row 'a file hash' { Get-FileHash $folder/a.txt } { $v.Algorithm, $v.Hash.Length } 'SHA256|64' -Warns
        Row 'a match' { Select-String ell $folder/a.txt } { $v.LineNumber, ("$v" -like '*a.txt:1:hello') } '1|True' -Warns
        Row 'a regex' { [regex] '^a+$' } { "$v", ('aa' -match $v), $v.RightToLeft } '^a+$|True|False' -Warns
        Row 'an IP address' { [ipaddress] '10.0.0.1' } { "$v", $v.AddressFamily } '10.0.0.1|InterNetwork' -Warns
        Row 'a semantic version' { [semver] '1.2.3-rc.1' } { "$v", $v.Minor } '1.2.3-rc.1|2' -Warns
        Row 'a StringBuilder' { [Text.StringBuilder] 'abc' } { "$v", $v.Length } 'abc|3' -Warns
        Row 'a mail address' { [mailaddress] 'a@example.test' } { "$v", $v.User } 'a@example.test|a' -Warns
        Row 'a culture' { [cultureinfo]::InvariantCulture } { "[$v]", $v.LCID } '[]|127' -Warns
        Row 'XML' { [xml] '<a x="1"><b>t</b><b><c>u</c></b></a>' } { $v.a.x, $v.a.b[0], $v.a.b[1].c } '1|t|u' -Warns
        Row 'the text of XML' { [xml] '<a x="1" />' } { "$v" } '<a x="1" />' 'System.Xml.XmlDocument' -Warns
        Row 'an error' { try { throw 'no' } catch { $_ } } { "$v", $v.Exception.Message } 'no|no' -Warns
        Row 'a measurement' { 1, 2 | Measure-Object -Sum } { $v.Count, [int] $v.Sum } '2|3' -Warns
        Row 'a tuple' { [Tuple]::Create(1, @{ a = @{ b = 2 } }) } { $v.Item1, $v.Item2.a.b } '1|2' -Warns
        Row 'groups' { @{ k = 1; m = @{ a = 2 } }, @{ k = 2 } | Group-Object k } { $v[0].Name, $v[0].Group[0].m.a } '1|2'
        Row 'groups of files' { Get-ChildItem $folder | Group-Object Extension } { $v.Group[0].BaseName } 'a' -Warns
        Row 'entries' { @(@{ k = @{ m = @{ a = 2 } } }.GetEnumerator()) } { $v.Name, $v.Value.m.a } 'k|2'
        Row 'a generic list' { , [Collections.Generic.List[int]] (1, 2) } { $v.GetType().Name, $v[1] } 'Object[]|2' 'ArrayList|2'
        Row 'a set' { , [Collections.Generic.HashSet[string]] [string[]] ('a', 'b') } { $v } 'a|b'
        Row 'a queue' { , [Collections.Queue]::new((1, 2)) } { $v } '1|2'
    )
}

BeforeAll {
    . $PSScriptRoot/Support.ps1
    enum Phase { New; Done }
    class Machine { [string] $Name = 'old' }
    class Server : Machine {
        [Phase] $Phase = 'Done'
        [string] ToString() { return "a`n$($this.Name)" }
    }

    $folder = (New-Item $TestDrive/work -ItemType Directory).FullName
    Set-Content $folder/a.txt hello -NoNewline

    # A job sends its output in this form.
    function Send($Value, $Depth = 1) {
        [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($Value, $Depth))
    }

    function New-Table([string] $First = 'name') {
        $table = [Data.DataTable]::new('people')
        $null = $table.Columns.Add($First), $table.Columns.Add('left', [datetime])
        $null = $table.Rows.Add('ann', [DBNull]::Value), $table.Rows.Add('bo', [datetime] '2031-04-05')
        , $table
    }

    function Get-Names($Row) { if ($Row -is [hashtable]) { $Row.Keys } else { $Row.PSObject.Properties.Name } }
    function Read-Copy($v, [scriptblock] $Read) { (& $Read).ForEach{ "$_" } -join '|' }
}

Describe 'An everyday value on <_>' -ForEach $SharedBrains {
    BeforeAll { $store = Use-TestStore $_ }
    AfterAll { Close-TestStore }

    $keepsTypes = $_ -ne 'Yaml'
    It '<Name>' -ForEach $rows.Where{ $keepsTypes -or -not $_.NeedsTypes } {
        $value = & $Make
        Set-Memory v $value -WarningVariable warned -WarningAction SilentlyContinue -ErrorAction Stop
        Read-Copy (Get-Memory v -NoEnumerate) $Read | Should -BeExactly $Is
        $warned.Count | Should -Be ([int] [bool] $Warns)

        Set-Memory again (Get-Memory v -NoEnumerate) 3>&1 | Should -BeNullOrEmpty
        Read-Copy (Get-Memory again -NoEnumerate) $Read | Should -BeExactly $Is

        Export-Clixml $TestDrive/v.xml -InputObject $value
        Read-Copy (Import-Clixml $TestDrive/v.xml) $Read | Should -BeExactly $Clixml
    }
}

Describe 'On a database' {
    BeforeEach { $store = Use-TestStore Sqlite }
    AfterEach { Close-TestStore }

    It 'members from type data stay live, for <TypeName>' -ForEach @(
        @{ TypeName = 'Test.Token'; Make = { [pscustomobject] @{ PSTypeName = 'Test.Token'; Name = 'old' } } }
        @{ TypeName = 'Machine'; Make = { [Server]::new() } }
    ) {
        Update-TypeData -TypeName $TypeName -MemberType ScriptProperty -MemberName IsOld -Value { $this.Name -eq 'old' }
        try {
            Set-Memory t (& $Make)
            (Get-Memory t).IsOld | Should -BeTrue
            Update-Memory t { $_.Name = 'new' }
            (Get-Memory t).IsOld | Should -BeFalse
            Test-Memory t, IsOld | Should -BeFalse
        }
        finally { Remove-TypeData $TypeName }
    }

    It 'a column may be called <_>' -ForEach 'Table', 'HasErrors', 'RowVersion' {
        $table = New-Table $_
        Set-Memory rows (@($table | Select-Object *)[0], @($table.DefaultView | Select-Object *)[0])
        Get-Memory rows | ForEach-Object { Get-Names $_ } | Should -Be $_, left, $_, left
    }

    It "another object keeps properties that are named like a row's" {
        Set-Memory o ([pscustomobject] @{ Table = 't'; Row = 1; Error = 'e'; HasErrors = $true })
        Get-Names (Get-Memory o) | Should -Be Table, Row, Error, HasErrors
    }

    It 'a deleted row is left out' {
        $table = New-Table
        $table.AcceptChanges(); $table.Rows[0].Delete()
        (Set-Memory rows $table -PassThru).name | Should -Be bo
    }

    It 'the text of a snapshot is not a property, and lasts through an update and a JSON file' {
        Set-Memory r ([regex] 'a+') -WarningAction SilentlyContinue
        Update-Memory r { $_.RightToLeft = $true }
        Get-Names (Get-Memory r) | Should -Be Options, RightToLeft, MatchTimeout
        Export-Memory $TestDrive/r.json
        Import-Memory $TestDrive/r.json -Force
        "$(Get-Memory r)" | Should -Be 'a+'
    }

    It 'a snapshot does not use up a sequence, or follow a cycle' {
        $cycle = @{}; $cycle.self = $cycle
        $lines = [IO.File]::ReadLines("$folder/a.txt")
        Set-Memory t ([Tuple]::Create($cycle, $lines, 3)) -WarningAction SilentlyContinue -ErrorAction Stop
        Get-Memory t, Item1 | Should -BeOfType string
        Get-Memory t, Item2 | Should -BeOfType string
        $lines | Should -Be hello
    }

    It 'a secret in plain data in a snapshot is refused' {
        $data = @{ a = @{ b = ConvertTo-SecureString x -AsPlainText } }
        Get-ErrorId { Set-Memory t ([Tuple]::Create($data)) } | Should -Be SecretRefused
        Get-ErrorId { Set-Memory t $data.GetEnumerator() } | Should -Be SecretRefused
    }

    It 'XML that is too deep is refused' {
        Get-ErrorId { Set-Memory x ([xml] ('<a>' * 600 + '</a>' * 600)) } | Should -Be LimitExceeded
    }
}
