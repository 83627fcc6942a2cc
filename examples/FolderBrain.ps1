# A brain of your own: one JSON file for each top-level key, in a folder. Three methods are all that it takes.
#   . ./FolderBrain.ps1; $store = New-MemoryStore FolderBrain ./state
[NoRunspaceAffinity()]
class FolderBrain {
    [string] $Folder

    FolderBrain([hashtable] $options) { $this.Folder = [IO.Directory]::CreateDirectory($options.Path).FullName }

    [object] Recall([string[]] $que) {
        if ($que.Count -eq 0) {
            $all = @{}
            foreach ($file in Get-ChildItem -LiteralPath $this.Folder -Force) {
                $key = [uri]::UnescapeDataString($file.BaseName)
                $all[$key] = $this.Recall($key)
            }
            return $all
        }
        if (-not [IO.File]::Exists($this.File($que[0]))) { return $null }
        $node = [IO.File]::ReadAllText($this.File($que[0])) | ConvertFrom-Json -AsHashtable -NoEnumerate
        foreach ($key in $que | Select-Object -Skip 1) { $node = $node -is [hashtable] ? $node[$key] : $null }
        return $node
    }

    [void] Remember([string[]] $que, [object] $fact) {
        if ($que.Count -eq 0) {
            foreach ($old in $this.Recall(@()).GetEnumerator()) { $this.Forget($old.Key) }
            foreach ($new in $fact.GetEnumerator()) { $this.Remember($new.Key, $new.Value) }
        }
        elseif ($que.Count -eq 1) { [IO.File]::WriteAllText($this.File($que[0]), (ConvertTo-Json $fact -Depth 100)) }
        else { $this.EditParent($que, { param([hashtable] $parent) $parent[$que[-1]] = $fact }) }
    }

    [void] Forget([string[]] $que) {
        if ($que.Count -eq 1) { [IO.File]::Delete($this.File($que[0])) }
        else { $this.EditParent($que, { param([hashtable] $parent) $parent.Remove($que[-1]) }) }
    }

    # A change deep down is a change to the parent, and so on up to the file.
    hidden [void] EditParent([string[]] $que, [scriptblock] $edit) {
        $above = $que[0..($que.Count - 2)]
        $parent = $this.Recall($above) ?? @{}
        & $edit $parent
        $this.Remember($above, $parent)
    }

    hidden [string] File([string] $key) { return Join-Path $this.Folder "$([uri]::EscapeDataString($key)).json" }
}
