BeforeAll {
    . $PSScriptRoot/Support.ps1
    . $PSScriptRoot/../../examples/FolderBrain.ps1

    class NoForget { [void] Remember($que, $fact) { } [object] Recall($que) { return $null } }
    class NoRecall { [void] Remember($que, $fact) { } Recall($que) { $que } [void] Forget($que) { } }
    class Faulty : NoForget { [void] Forget($que) { } [void] Remember($que, $fact) { throw 'out of ink' } }

    # The base class exists only once the module has been imported.
    . ([scriptblock]::Create(@'
        class Audited : RememberModule.MemoryBrain {
            [Collections.Generic.List[string]] $Log = @()
            [void] Remember([string[]] $que, [object] $fact) {
                $this.Log.Add($que -join '/')
                ([RememberModule.MemoryBrain] $this).Remember($que, $fact)
            }
        }
        class Seeded : RememberModule.MemoryBrain {
            Seeded([hashtable] $options) : base($options) { $this.Remember('seed', $options.Seed) }
        }
        $Audited, $Seeded = [Audited], [Seeded]
'@))
}

Describe 'A brain of your own' {
    It 'as in the example serves the commands, hives and the drive' {
        $store = New-MemoryStore FolderBrain $TestDrive/brain
        Use-MemoryStore $store {
            Set-Memory job, 42 @{ tags = @('a'); nothing = $null }
            Add-Memory job, 42, tags b
            Update-Memory job, 42, tags, 0 { $_ += '!' }
            (Get-MemoryHive).'a/b'.SET(1); (Get-MemoryHive).'a/b'.c.SET(2)
            Remove-Memory job, 42, tags -When { $_ -eq 'b' }
            Test-Memory job, 42, nothing | Should -BeTrue
            Get-Content Memory:/job/42/tags | Should -Be 'a!'
        }
        $again = New-MemoryStore ([FolderBrain]::new(@{ Path = "$TestDrive/brain" }))
        (Get-MemoryHive a/b -Store $again).GET() | Should -Be 1
        Remove-Memory @() -Force -Store $again
        Get-ChildItem $TestDrive/brain | Should -BeNullOrEmpty
    }

    It 'may be mounted, and then sees ques without the prefix' {
        $brain = $Audited::new()
        $store = New-MemoryStore Hybrid -Mount @{ Que = @(); Brain = 'Memory' }, @{ Que = 'log'; Brain = $brain }
        Set-Memory log, a, b 1 -Store $store
        { Invoke-MemoryTransaction -Store $store { Set-Memory log, undone 1 -Store $store; throw 'no' } } | Should -Throw no
        $brain.Log | Should -Be a/b
        Get-MemoryBrain log -Store $store | Should -Be $brain
        Invoke-MemoryLock log, x -Store $store { Get-Memory log, a, b -Store $store } | Should -Be 1
    }

    It 'that only adds to the Memory brain keeps all its abilities, and gets its options' {
        $store = New-MemoryStore $Seeded -Option @{ Seed = 5; CaseSensitive = $true }
        Set-Memory SEED 6 -ExpiresIn 100 -Store $store
        ConvertTo-Text (Get-Memory -Store $store) | Should -BeExactly '{"seed":5,"SEED":6}'
    }

    It 'may be a C# type, given by its full name' {
        Add-Type -ReferencedAssemblies ([RememberModule.MemoryBrain].Assembly.Location) -CompilerOptions /nowarn:1701 @'
            namespace Example {
                public class Shouting : RememberModule.MemoryBrain {
                    public override object Recall(string[] que) =>
                        base.Recall(que) is string text ? text.ToUpperInvariant() : base.Recall(que);
                }
            }
'@
        $store = New-MemoryStore Example.Shouting
        Set-Memory a quiet -Store $store
        Get-Memory a -Store $store | Should -BeExactly QUIET
        Get-ErrorId { Set-Memory a 1 -Store (New-MemoryStore Example.Shouting -Option @{ ReadOnly = $true }) } |
            Should -Be ReadOnlyBrain
        Get-ErrorId { New-MemoryStore Example.Shouting -Option @{ Volume = 11 } } | Should -Be InvalidOption
    }

    It 'is checked when the store is opened' {
        '', 'not a name!', '../x', 'NoSuchBrain', [string], [NoRecall], [NoForget]::new() |
            ForEach-Object { $brain = $_; Get-ErrorId { New-MemoryStore $brain } } |
            Should -Be InvalidBrainName, InvalidBrainName, InvalidBrainName, BrainNotFound,
            BrainCannotRemember, BrainCannotRecall, BrainCannotForget
    }

    It 'that cannot be loaded gets an error with the reason' {
        { New-MemoryStore 'Some.Brain, No.Such.Assembly' } | Should -Throw '*load*No.Such.Assembly*' -ErrorId 'BrainNotFound,*'
    }

    It 'is named in the error when it throws' {
        Set-Memory a 1 -Store (New-MemoryStore ([Faulty])) -ErrorVariable failure -ErrorAction SilentlyContinue
        $failure[-1].FullyQualifiedErrorId | Should -BeLike 'BrainFailed,*'
        "$($failure[-1])" | Should -Be 'The brain Faulty failed in Remember at a: out of ink'
    }

    It 'says what it cannot do' {
        $store = New-MemoryStore ([Faulty])
        Get-ErrorId { Set-Memory a 1 -ExpiresIn 5 -Store $store } | Should -Be NotSupportedByBrain
        Get-ErrorId { Invoke-MemoryLock a { } -Store $store } | Should -Be NotSupportedByBrain
    }
}

Describe 'The Runspace brain' {
    It 'lets ten runspaces at once each count on their own' {
        $store, $together = (New-MemoryStore Runspace), [Threading.Barrier]::new(10)
        $runs = 1..10 | ForEach-Object {
            Start-Runspace -ArgumentList $store, $together, $_ {
                param($store, $together, $times)
                $null = $together.SignalAndWait(60000)
                1..($times * 10) | ForEach-Object { Update-Memory n { $_++ } -Store $store }
                Get-Memory n -Store $store
            }
        }
        $runs | ForEach-Object { Receive-Runspace $_ } | Should -Be (1..10).ForEach{ $_ * 10 }
        Test-Memory n -Store $store | Should -BeFalse
    }

    It 'shows and replaces the heap of this runspace' {
        $store = New-MemoryStore Runspace -Option @{ Brain = $Seeded; Option = @{ Seed = 1 } }
        Update-Memory seed { $_++ } -Store $store
        $store.Brain.Heap.Recall('seed') | Should -Be 2
        $store.Brain.NewHeap()
        Get-Memory seed -Store $store | Should -Be 1
        Get-ErrorId { $store.Brain.NewHeap($store.Brain) } | Should -Be InvalidMount
        $store.Brain.NewHeap('Yaml', "$TestDrive/heap.yaml")
        Set-Memory a 1 -Store $store
        Get-Content $TestDrive/heap.yaml | Should -Be 'a: 1'
    }
}

Describe 'The Flat brain' {
    It 'reads and writes a query string' {
        $query = [Web.HttpUtility]::ParseQueryString('formatting.use_oxford_comma=always&page=2')
        $hive = Get-MemoryHive -Store (New-MemoryStore Flat -Option @{ Dictionary = $query })
        $hive.formatting.use_oxford_comma.GET() | Should -Be always
        $hive.page.size.SET(50)
        $query.ToString() | Should -Be 'formatting.use_oxford_comma=always&page=2&page.size=50'
    }

    It 'says what it needs' {
        { New-MemoryStore Flat } | Should -Throw '*option Dictionary*'
        { New-MemoryStore Flat $TestDrive/app.db -Option @{ Table = 't' } } | Should -Throw '*option KeyColumn*'
        { New-MemoryStore Flat $TestDrive/app.db -Option @{ Table = 't'; KeyColumn = 'k'; ValueColumn = 'v' } } |
            Should -Throw '*no such file*'
    }
}
