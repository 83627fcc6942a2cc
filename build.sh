#!/usr/bin/env bash
# For a machine with only the .NET SDK: fetches the pinned PowerShell and hands the arguments to build.ps1.
set -euo pipefail
cd "$(dirname "$0")"
restored=$(dotnet tool restore 2>&1) || { echo "$restored" >&2; exit 1; }
POWERSHELL_TELEMETRY_OPTOUT=1 exec dotnet pwsh -NoLogo -NoProfile -File ./build.ps1 "$@"
