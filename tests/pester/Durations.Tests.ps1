BeforeAll { . $PSScriptRoot/Support.ps1 }

Describe 'A duration' {
    BeforeEach { $null = Use-TestStore }
    AfterEach { Close-TestStore }

    It '<Code> lasts <Seconds> s' -ForEach @(
        @{ Seconds = 30; Code = 'Set-Memory a 1 -ExpiresIn ([math]::Floor([decimal] 30000 / 1000))' }
        @{ Seconds = 30; Code = 'Set-Memory a 1 -ExpiresIn ([math]::Floor(30000 / 1000))' }
        @{ Seconds = 30; Code = '$other = 30d; $s = [decimal] 30; Set-Memory a $other -ExpiresIn $s' }
        @{ Seconds = 259200; Code = '$keep = 3d; Set-Memory a 1 -ExpiresIn $keep' }
        @{ Seconds = 259200; Code = '$keep = 3d; 1 | ForEach-Object { Set-Memory a 1 -ExpiresI:$keep }' }
        @{ Seconds = 259200; Code = '$keep = if ($true) { 3d } else { 60 }; Set-Memory a 1 -ExpiresIn $keep' }
        @{ Seconds = 259200; Code = '$p = @{ ExpiresIn = 3d }; Set-Memory a ([decimal] 3) @p' }
        @{ Seconds = 259200; Code = '$p = @{}; $p.ExpiresIn = 3d; Set-Memory a 1 @p' }
        @{ Seconds = 259200; Code = '$c = @{ cache = @{ keep = 3d } }; Set-Memory a 1 -ExpiresIn $c.cache["keep"]' }
        @{ Seconds = 259200; Code = 'function f($For = 3d) { Set-Memory a 1 -ExpiresIn $For }; f' }
        @{ Seconds = 259200; Code = 'function f($For) { Set-Memory a 1 -ExpiresIn $For }; $k = 3d; f -For $k' }
        @{ Seconds = 259200; Code = 'Invoke-MemoryOnce a -ExpiresFrom { 3d } { 1 }' }
    ) {
        $null = & ([scriptblock]::Create("if (`$false) { Get-MemoryHistory -Since 30d }`n$Code"))
        [Math]::Round(((Get-MemoryItem a).ExpiresAt - (Get-Date)).TotalSeconds / $Seconds) | Should -Be 1
    }

    It 'a decimal that could be days or seconds is refused: <_>' -ForEach @(
        '$keep = 3d; Set-Memory a 1 -ExpiresIn ($keep * 2)'
        'function f { 3d }; Set-Memory a 1 -ExpiresIn (f)'
        '$keep = 3d; if (Get-Random) { $keep = [decimal] 3 }; Set-Memory a 1 -ExpiresIn $keep'
    ) {
        $code = [scriptblock]::Create($_)
        $code | Should -Throw "*could mean days or seconds*Write '*d' in quotes*"
        Test-Memory a | Should -BeFalse
    }
}
