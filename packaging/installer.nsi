; The Windows installer, for one user and without administrator rights. installer.py gives the definitions.
; The data is in $LOCALAPPDATA\OppMaint, which nothing here touches.
Target ${TARGET}
!include LogicLib.nsh
!include MUI2.nsh

!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\OppMaint"

Name "OppMaint"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\OppMaint"
InstallDirRegKey HKCU "${LISTING}" "InstallLocation"
RequestExecutionLevel user
ManifestDPIAware true
BrandingText "OppMaint ${VERSION}"
VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "OppMaint"
VIAddVersionKey "FileDescription" "OppMaint installer"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs OppMaint ${VERSION} for you alone, and adds it to the Start menu. \
    It needs no administrator rights.$\n$\nAn earlier version is replaced. Your records and settings are kept."
!define MUI_FINISHPAGE_RUN "$INSTDIR\oppmaint.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your records stay in $LOCALAPPDATA\OppMaint."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running program cannot be opened for writing. Replacing half of its files would break it.
!macro RefuseWhileRunning program
    ${DoWhile} ${FileExists} "$INSTDIR\${program}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL "Close OppMaint, then choose Retry." /SD IDCANCEL IDRETRY`
            SetErrorLevel 2
            Abort "OppMaint is running, so nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

; Only our own files go, by name, whatever else the folder holds.
!macro RemoveProgram
    !insertmacro RefuseWhileRunning oppmaint.exe
    !insertmacro RefuseWhileRunning oppmaint-cli.exe
    ${If} ${FileExists} "$INSTDIR\oppmaint.exe"
        RMDir /r "$INSTDIR\_internal"
        RMDir /r "$INSTDIR\licences"
        Delete "$INSTDIR\README.txt"
        Delete "$INSTDIR\oppmaint.svg"
        Delete "$INSTDIR\oppmaint-cli.exe"
        Delete "$INSTDIR\oppmaint.exe"
    ${EndIf}
!macroend

Section
    !insertmacro RemoveProgram
    SetOutPath "$INSTDIR"
    File /r "${FILES}"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\OppMaint.lnk" "$INSTDIR\oppmaint.exe"
    WriteRegStr HKCU "${LISTING}" "DisplayName" "OppMaint"
    WriteRegStr HKCU "${LISTING}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${LISTING}" "DisplayIcon" "$INSTDIR\oppmaint.exe"
    WriteRegStr HKCU "${LISTING}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${LISTING}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${LISTING}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${LISTING}" "NoModify" 1
    WriteRegDWORD HKCU "${LISTING}" "NoRepair" 1
SectionEnd

Section Uninstall
    !insertmacro RemoveProgram
    Delete "$SMPROGRAMS\OppMaint.lnk"
    DeleteRegKey HKCU "${LISTING}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
SectionEnd
