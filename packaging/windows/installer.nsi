; Installs for the current user alone, so it needs no administrator. packaging/nsis.py defines the upper-case names.

Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include LogicLib.nsh
!include MUI2.nsh

!define WindowedProgram "$INSTDIR\seqgui-window.exe"
!define ConsoleProgram "$INSTDIR\seqgui.exe"
!define Uninstaller "$INSTDIR\uninstall.exe"
!define Shortcut "$SMPROGRAMS\SeqGUI.lnk"
!define UninstallKey "Software\Microsoft\Windows\CurrentVersion\Uninstall\SeqGUI"
!define ExtensionKey "Software\Classes\.seqplan"
!define FileType "SeqGUI.Plan"
!define FileTypeKey "Software\Classes\${FileType}"

Name "SeqGUI"
OutFile "${OUTPUT}"
BrandingText "SeqGUI ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\SeqGUI"
InstallDirRegKey HKCU "${UninstallKey}" "InstallLocation"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${WindowedProgram}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; A running program cannot be opened for writing. Going on would leave half of two versions.
!macro WaitUntilClosed program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "SeqGUI is running, or its folder is read-only. Close SeqGUI, then retry." /SD IDCANCEL IDCANCEL`
      Abort
    ${EndIf}
  ${Loop}
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

Section
  !insertmacro WaitUntilClosed "${WindowedProgram}"
  !insertmacro WaitUntilClosed "${ConsoleProgram}"
  ; Only the earlier version knows its own files. With _?= its uninstaller runs in place, and can be waited for.
  ReadRegStr $0 HKCU "${UninstallKey}" "InstallLocation"
  ${If} $0 == $INSTDIR
  ${AndIf} ${FileExists} "${Uninstaller}"
    ExecWait '"${Uninstaller}" /S _?=$INSTDIR'
  ${EndIf}

  SetOutPath "$INSTDIR"
  File /r "${BUNDLE_FILES}"
  WriteUninstaller "${Uninstaller}"
  CreateShortcut "${Shortcut}" "${WindowedProgram}"

  WriteRegStr HKCU "${ExtensionKey}" "" "${FileType}"
  WriteRegStr HKCU "${FileTypeKey}" "" "SeqGUI plan"
  WriteRegStr HKCU "${FileTypeKey}\DefaultIcon" "" "${WindowedProgram},0"
  WriteRegStr HKCU "${FileTypeKey}\shell\open\command" "" '"${WindowedProgram}" "%1"'
  !insertmacro AnnounceFileTypes

  WriteRegStr HKCU "${UninstallKey}" "DisplayName" "SeqGUI"
  WriteRegStr HKCU "${UninstallKey}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UninstallKey}" "DisplayIcon" "${WindowedProgram},0"
  WriteRegStr HKCU "${UninstallKey}" "Publisher" "SeqGUI developers"
  WriteRegStr HKCU "${UninstallKey}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UninstallKey}" "UninstallString" '"${Uninstaller}"'
  WriteRegStr HKCU "${UninstallKey}" "QuietUninstallString" '"${Uninstaller}" /S'
  WriteRegDWORD HKCU "${UninstallKey}" "EstimatedSize" ${KIBIBYTES}
  WriteRegDWORD HKCU "${UninstallKey}" "NoModify" 1
  WriteRegDWORD HKCU "${UninstallKey}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro WaitUntilClosed "${WindowedProgram}"
  !insertmacro WaitUntilClosed "${ConsoleProgram}"
  !include "${REMOVAL_SCRIPT}"
  Delete "${Uninstaller}"
  RMDir "$INSTDIR"

  ; A later installation in another folder has taken these over.
  ReadRegStr $0 HKCU "${UninstallKey}" "InstallLocation"
  ${If} $0 != $INSTDIR
    Return
  ${EndIf}
  Delete "${Shortcut}"
  ReadRegStr $0 HKCU "${ExtensionKey}" ""
  ${If} $0 == "${FileType}"
    DeleteRegValue HKCU "${ExtensionKey}" ""
    DeleteRegKey /ifempty HKCU "${ExtensionKey}"
  ${EndIf}
  DeleteRegKey HKCU "${FileTypeKey}"
  DeleteRegKey HKCU "${UninstallKey}"
  !insertmacro AnnounceFileTypes
SectionEnd
