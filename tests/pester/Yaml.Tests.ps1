BeforeAll {
    . $PSScriptRoot/Support.ps1

    function Use-Yaml([string] $Text, [Text.Encoding] $Encoding = [Text.UTF8Encoding]::new($false), [hashtable] $Option = @{}) {
        $spec = New-StoreSpec Yaml $Option
        [IO.File]::WriteAllText($spec.Path, $Text, $Encoding)
        $null = Use-TestStore $spec
        $spec.Path
    }
}

Describe 'The Yaml brain' {
    AfterEach { Close-TestStore }

    It 'quotes text that a YAML 1.1 reader would retype, and gives it back' {
        $file = Use-Yaml ''
        $texts = 'no', 'on', '10.100', '1:30', "a`r`n", "`u{1F600}"
        Set-Memory texts $texts

        Get-Content $file |
            Should -BeExactly 'texts:', "  - 'no'", "  - 'on'", "  - '10.100'", "  - '1:30'", '  - "a\r\n"', "  - `u{1F600}"
        Get-Memory texts -Store (New-MemoryStore Yaml $file) | Should -BeExactly $texts
    }

    It 'keeps the spelling of a version, in the file and in the script' {
        $file = Use-Yaml "version: 3.10  # pinned`nport: 80`n"
        Set-Memory port 8080

        Get-Content $file -Raw | Should -BeExactly "version: 3.10  # pinned`nport: 8080`n"
        "$(Get-Memory version)" | Should -BeExactly '3.10'
        (Get-Memory version) -eq 3.1 | Should -BeTrue
    }

    It 'reads and saves <Form>' -ForEach @(
        @{ Form = 'UTF-8 with a mark'; Encoding = [Text.Encoding]::UTF8 }
        @{ Form = 'UTF-16'; Encoding = [Text.Encoding]::Unicode }
        @{ Form = 'Windows-1252'; Encoding = [Text.Encoding]::GetEncoding(1252); Option = @{ Encoding = 1252 } }
    ) {
        $file = Use-Yaml "name: Zo`u{EB}`r`n" $Encoding ($_['Option'] ?? @{})
        Get-Memory name | Should -BeExactly "Zo`u{EB}"
        Set-Memory port 80

        [IO.File]::ReadAllBytes($file) |
            Should -Be ($Encoding.GetPreamble() + $Encoding.GetBytes("name: Zo`u{EB}`r`nport: 80`r`n"))
    }

    It 'leaves a file with an open bracket alone, and says where it is' {
        $file = Use-Yaml "a: 1`n"
        Get-Memory a | Should -Be 1
        [IO.File]::WriteAllText($file, "a: 1`nports: [80, 443`nb: 2`n")

        { Set-Memory a 2 -ErrorAction Stop } | Should -Throw '*bracket on line 2*' -ErrorId 'YamlInvalid,*'
        Get-Content $file -Raw | Should -BeExactly "a: 1`nports: [80, 443`nb: 2`n"
    }

    It 'lets other mounts work while its file is invalid' {
        $file = Use-Yaml "a: [`n"
        $mounts = @{ Que = @(); Brain = 'Memory' }, @{ Que = 'config'; Brain = 'Yaml'; Path = $file }
        Use-MemoryStore (New-MemoryStore Hybrid -Mount $mounts)
        Set-Memory other 1

        Get-Memory other | Should -Be 1
        Get-ErrorId { Get-Memory config } | Should -Be YamlInvalid
    }

    It 'changes one line for an update, and for a hashtable that is mostly the same' {
        $lines = 'web:', '  z: 1.10 # z', '  m: 0x10', '  b: [1,2]', '  a: "x"', '  k: ~', '  port: 80 # open'
        $file = Use-Yaml ($lines -join "`n")

        Update-Memory web { $_.port++ }
        Get-Content $file | Should -BeExactly ($lines -replace '80', '81')
        Set-Memory web @{ a = 'x'; b = 1, 2; k = $null; m = 16; port = 82; z = 1.10d }
        Get-Content $file | Should -BeExactly ($lines -replace '80', '82')
    }

    It 'keeps tags and spelling through <Command>' -ForEach @(
        @{ Command = { Rename-Item Memory:/db main }; Expected = 'main: !db # ours|  pw: !secret x|  on: yes|to:|  k: 1' }
        @{ Command = { Move-Item Memory:/db Memory:/to }; Expected = 'to:|  k: 1|  db: !db|    pw: !secret x|    on: yes' }
        @{ Command = { Copy-Item Memory:/db/pw Memory:/to }; Expected = 'db: !db # ours|*|  k: 1|  pw: !secret x' }
        @{
            Command = { $db = Get-Memory db; $db.k = 2; Set-Memory copy $db }
            Expected = 'db: !db # ours|*|copy: !db|  pw: !secret x|  on: yes|  k: 2'
        }
    ) {
        $file = Use-Yaml "db: !db # ours`n  pw: !secret x`n  on: yes`nto:`n  k: 1`n"
        & $Command 3>&1 | Should -BeNullOrEmpty

        (Get-Content $file) -join '|' | Should -BeLikeExactly $Expected
    }

    It 'needs -Force for a move that loses the comments of <_>' -ForEach @(
        "db:`n  # about`n  a: 1`nto:`n  k: 1`n", "db:`n  a:`n    - 1 # one`nto:`n  k: 1`n"
        '{ "db": { "a": 1 /* one */ }, "to": { "k": 1 } }'
    ) {
        $file = Use-Yaml $_
        { Move-Item Memory:/db Memory:/to -ErrorAction Stop } | Should -Throw '*comments in db*-Force*'
        Get-Content $file -Raw | Should -BeExactly $_
        Move-Item Memory:/db Memory:/to -Force
        Get-Memory to, db, a | Should -Be 1
    }

    It 'allows <_>, which loses no comment' -ForEach @(
        'Rename-Item Memory:/db main', 'Move-Item Memory:/plain Memory:/db', 'Update-Memory db { $_.b = 2 }'
        'Update-Memory l { $_ = $_[1, 0] }', 'Copy-Item Memory:/db Memory:/copy -Recurse'
    ) {
        $null = Use-Yaml "db:`n  a: 1 # one`nplain:`n  'a #': x#y`n  b: |`n    # text`n# next`nl:`n- a: 1 # one`n- a: 2`n"
        Invoke-Expression $_ 2>&1 3>&1 | Should -BeNullOrEmpty
    }

    It 'exports tags and spelling to YAML, and needs -Force for <_> to lose the tags' -ForEach 'tags.json', 'tags.db' {
        $text = "db: !db`n  pw: !secret x`n  on: yes`n"
        $null = Use-Yaml $text

        Export-Memory "$TestDrive/$_.yaml" 3>&1 | Should -BeNullOrEmpty
        Get-Content "$TestDrive/$_.yaml" -Raw | Should -BeExactly $text
        $path = "$TestDrive/$_"
        { Export-Memory $path -ErrorAction Stop } | Should -Throw '*YAML tags such as !db*-Force*'
        $path | Should -Not -Exist
        Export-Memory $path -Force 3> $null
        $path | Should -Exist
    }

    It 'does not lose a tag in a move to a database' {
        $file = Use-Yaml "pw: !secret x`n"
        $null = New-PSDrive Db -PSProvider Remember -Root "$TestDrive/moved.db"
        try { Get-ErrorId { Move-Item Memory:/pw Db:/pw } | Should -Be InvalidDestination }
        finally { Remove-PSDrive Db }
        Get-Content $file | Should -Be 'pw: !secret x'
    }

    It 'finds a value of another type, <Value>, equal to itself' -ForEach @(
        @{ Value = [float] 0.1 }, @{ Value = [Half] 0.1 }, @{ Value = [timespan] '1:02' }
    ) {
        $null = Use-Yaml ''
        Set-Memory m @{ a = $Value }
        Compare-Memory m @{ a = $Value } | Should -BeNullOrEmpty
        1..2 | ForEach-Object { Add-Memory l @{ a = $Value } -Unique }
        @(Get-Memory l).Count | Should -Be 1
    }

    It 'moves tags and comments with the elements that an update sorts and numbers anew' {
        $file = Use-Yaml "l:`n- id: 2 # second`n  at: !Ref 1`n- id: 1 # first`n  at: 2`n"
        Update-Memory l { $_ = $_ | Sort-Object id; $_[0].at = 1; $_[1].id = 3 } 3>&1 | Should -BeNullOrEmpty

        Get-Content $file -Raw | Should -BeExactly "l:`n- id: 1 # first`n  at: 1`n- id: 3 # second`n  at: !Ref 1`n"
    }

    It 'warns when a value is written after a tag' {
        $file = Use-Yaml "pw: !secret x`n"

        Set-Memory pw hunter2 3>&1 | Should -BeLike '*pw keeps its tag !secret*'
        Get-Content $file | Should -BeExactly 'pw: !secret hunter2'
    }

    It 'waits for Save when AutoSave is off' {
        $file = Use-Yaml "a: 1 # one`n" -Option @{ AutoSave = $false }
        Set-Memory a 2
        Get-Content $file | Should -BeExactly 'a: 1 # one'

        (Get-MemoryBrain).Save()
        Get-Content $file | Should -BeExactly 'a: 2 # one'
    }

    It 'loses no update and no comment among four processes, and leaves no other file' {
        $folder = New-Item (Join-Path $TestDrive shared) -ItemType Directory
        $spec = @{ Brain = 'Yaml'; Path = Join-Path $folder counter.yaml }
        [IO.File]::WriteAllText($spec.Path, "# Shared`nruns: 0 # so far`n")

        Receive-Child (1..4 | ForEach-Object { Start-Child { foreach ($i in 1..250) { Update-Memory runs { $_++ } } } $spec })

        Get-Content $spec.Path -Raw | Should -BeExactly "# Shared`nruns: 1000 # so far`n"
        (Get-ChildItem $folder -Force).Name | Should -Be counter.yaml
    }

    It 'edits JSON with comments through a drive' {
        $path = Join-Path $TestDrive settings.jsonc
        Set-Content $path '{', '  "port": 80, // open', '}'
        $null = New-PSDrive Settings -PSProvider Remember -Root $path
        try { Rename-Item Settings:\port listen }
        finally { Remove-PSDrive Settings }

        Get-Content $path | Should -Be '{', '  "listen": 80, // open', '}'
    }

    It 'is not locked by a writer that was killed, and clears up after it' {
        $folder = New-Item (Join-Path $TestDrive killed) -ItemType Directory
        $spec = @{ Brain = 'Yaml'; Path = Join-Path $folder state.yaml }
        $child = Start-Child { Update-Memory n { $_ = 1; [Console]::WriteLine('holding'); Start-Sleep 120 } } $spec
        try { Read-Child $child | Should -Be holding }
        finally { $child.Kill(); $child.WaitForExit() }

        $null = Use-TestStore $spec
        Set-Memory n 2

        Get-Memory n | Should -Be 2
        (Get-ChildItem $folder -Force).Name | Should -Be state.yaml
    }
}

Describe 'Files' {
    BeforeEach { $folder = "$(New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)" }

    It 'named .json with <Text> say where and why' -ForEach @(
        @{ Text = '{"p": "C:\apps\New"}'; Message = 'Cannot read*column 11*backslash*' }
        @{ Text = '{ "purge": fasle }'; Message = "Cannot read*line 1*not JSON*'false'*" }
        @{ Text = '[80 443]'; Message = 'Cannot read*column 5*not JSON*' }
    ) {
        Set-Content $folder/s.json $Text
        $said = try { Get-Memory -Store (New-MemoryStore Yaml $folder/s.json) -ErrorAction Stop 3>&1 } catch { $_ }
        "$(@($said)[0])" | Should -BeLike $Message
    }
}
