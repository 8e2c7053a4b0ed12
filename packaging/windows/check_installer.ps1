# Installs, uses and removes the installer in dist/. It replaces any SeqGUI that the current user has installed.
$ErrorActionPreference = 'Stop'
$checkout = Resolve-Path "$PSScriptRoot\..\.."
$folder = "$env:LOCALAPPDATA\Programs\SeqGUI"
$shortcut = "$([Environment]::GetFolderPath('Programs'))\SeqGUI.lnk"
$fileType = 'HKCU:\Software\Classes\SeqGUI.Plan'

function Assert-That($holds, $what) { if (-not $holds) { throw "Expected $what." } }

$installer = Get-Item "$checkout\dist\SeqGUI-*-setup.exe"
Assert-That ((Start-Process $installer.FullName '/S' -Wait -PassThru).ExitCode -eq 0) 'the installer to succeed'
Assert-That (Test-Path $shortcut) 'a Start-menu entry'
Assert-That (Test-Path "$fileType\shell\open\command") 'the file type'

& "$checkout\.venv\Scripts\python.exe" "$checkout\packaging\smoke_test.py" "$folder\seqgui.exe" --windowed "$folder\seqgui-window.exe"
Assert-That ($LASTEXITCODE -eq 0) 'the smoke test to pass'

Set-Content "$folder\mine.seqplan" 'kept'
# -Wait also waits for the copy of itself that the uninstaller starts.
Start-Process "$folder\uninstall.exe" '/S' -Wait
Assert-That ("$((Get-ChildItem $folder -Recurse).Name)" -eq 'mine.seqplan') "only the user's file to remain"
Assert-That (-not (Test-Path $shortcut)) 'no Start-menu entry'
Assert-That (-not (Test-Path $fileType)) 'no file type'
