# A brain of your own: one JSON file for each top-level key, in a folder. Three methods are all that it takes.
#   . ./FolderBrain.ps1; $store = New-MemoryStore FolderBrain ./state
[NoRunspaceAffinity()]
class FolderBrain {
    [string] $Folder

    FolderBrain([hashtable] $options) { $this.Folder = [IO.Directory]::CreateDirectory($options.Path).FullName }

    [object] Recall([string[]] $que) {
        if ($que.Count -eq 0) {
            $all = @{}
            foreach ($key in (Get-ChildItem -LiteralPath $this.Folder -Force).BaseName) { $key = [uri]::UnescapeDataString($key); $all[$key] = $this.Recall($key) }
            return $all
        }
        if (-not [IO.File]::Exists($this.File($que[0]))) { return $null }
        $node = [IO.File]::ReadAllText($this.File($que[0])) | ConvertFrom-Json -AsHashtable -NoEnumerate
        foreach ($key in $que | Select-Object -Skip 1) { if ($node -is [Collections.IDictionary]) { $node = $node[$key] } else { return $null } }
        return $node
    }

    # A change deep down is a change to the parent, and so on up to the file.
    [void] Remember([string[]] $que, [object] $fact) {
        if ($que.Count -eq 0) { $this.Recall(@()).Keys | ForEach-Object { $this.Forget($_) }; $fact.Keys | ForEach-Object { $this.Remember($_, $fact[$_]) } }
        elseif ($que.Count -eq 1) { [IO.File]::WriteAllText($this.File($que[0]), (ConvertTo-Json $fact -Depth 100)) }
        else { $this.EditParent($que, { $args[0][$que[-1]] = $fact }) }
    }

    [void] Forget([string[]] $que) {
        if ($que.Count -eq 1) { [IO.File]::Delete($this.File($que[0])) } else { $this.EditParent($que, { $args[0].Remove($que[-1]) }) }
    }

    hidden [void] EditParent([string[]] $que, [scriptblock] $edit) {
        $above = $que[0..($que.Count - 2)]
        $parent = $this.Recall($above) ?? @{}
        & $edit $parent
        $this.Remember($above, $parent)
    }

    hidden [string] File([string] $key) { return Join-Path $this.Folder "$([uri]::EscapeDataString($key)).json" }
}
