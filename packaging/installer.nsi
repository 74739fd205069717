; The Windows installer; installer.py runs this. It writes only to the user's own folders and registry.
!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh

!define WINDOW_PROGRAM "$INSTDIR\ctreview-window.exe"
!define CLASSES "Software\Classes"
!define FOLDER_MENU_KEY "${CLASSES}\Directory\shell\ctreview"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\ctreview"

; Debian's NSIS can make a 64-bit installer, which Wine needs. Its makers' own makes only 32-bit ones.
!if /FileExists "${NSISDIR}\Stubs\zlib-amd64-unicode"
    Target amd64-unicode
!else
    Target x86-unicode
!endif
Name "ctreview ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\ctreview"
RequestExecutionLevel user
ManifestDPIAware true
BrandingText " "

!define MUI_ICON "${BUNDLE}\_internal\ctreview.ico"
!define MUI_UNICON "${MUI_ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs ctreview for you alone, so it needs no administrator.$\n$\n\
    ctreview will be in the Start menu, and a double click will open a review or a timeline."
!define MUI_FINISHPAGE_RUN "${WINDOW_PROGRAM}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "ctreview will be removed. Your recordings, reviews and settings stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A program that is running cannot be opened for writing.
!macro WaitUntilClosed PROGRAM
    ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${PROGRAM}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL "ctreview is open. Close it, then press Retry." /SD IDCANCEL IDCANCEL`
            Abort "ctreview is open, so nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

; Only what the installer wrote goes: someone may have kept files of their own beside it.
!macro RemoveProgram
    !insertmacro WaitUntilClosed ctreview-window.exe
    !insertmacro WaitUntilClosed ctreview.exe
    ${If} ${FileExists} "$INSTDIR\_internal\ctreview\*.*"
        RMDir /r "$INSTDIR\_internal"
        RMDir /r "$INSTDIR\licences"
    ${EndIf}
    Delete "${WINDOW_PROGRAM}"
    Delete "$INSTDIR\ctreview.exe"
!macroend

!macro AddFileType KIND TITLE
    WriteRegStr HKCU "${CLASSES}\ctreview.${KIND}" "" "${TITLE}"
    WriteRegStr HKCU "${CLASSES}\ctreview.${KIND}\DefaultIcon" "" "${WINDOW_PROGRAM},0"
    WriteRegStr HKCU "${CLASSES}\ctreview.${KIND}\shell\open" FriendlyAppName ctreview
    WriteRegStr HKCU "${CLASSES}\ctreview.${KIND}\shell\open\command" "" '"${WINDOW_PROGRAM}" "%1"'
!macroend

!macro OpenByDoubleClick SUFFIX KIND
    WriteRegStr HKCU "${CLASSES}\${SUFFIX}" "" "ctreview.${KIND}"
!macroend

; Other programs open these too, so ctreview only joins the list under "Open with".
!macro OfferToOpen SUFFIX KIND
    WriteRegStr HKCU "${CLASSES}\${SUFFIX}\OpenWithProgids" "ctreview.${KIND}" ""
!macroend

!macro ForgetSuffix SUFFIX KIND
    ReadRegStr $0 HKCU "${CLASSES}\${SUFFIX}" ""
    ${If} $0 == "ctreview.${KIND}"
        DeleteRegValue HKCU "${CLASSES}\${SUFFIX}" ""
    ${EndIf}
    DeleteRegValue HKCU "${CLASSES}\${SUFFIX}\OpenWithProgids" "ctreview.${KIND}"
    DeleteRegKey /ifempty HKCU "${CLASSES}\${SUFFIX}\OpenWithProgids"
    DeleteRegKey /ifempty HKCU "${CLASSES}\${SUFFIX}"
    DeleteRegKey HKCU "${CLASSES}\ctreview.${KIND}"
!macroend

!macro ForEachSuffix FOR_OURS FOR_OTHERS
    !insertmacro ${FOR_OURS} .ctreview review
    !insertmacro ${FOR_OURS} .timeline timeline
    !insertmacro ${FOR_OTHERS} .edf recording
    !insertmacro ${FOR_OTHERS} .bdf recording
!macroend

Section
    SetDetailsPrint textonly
    !insertmacro RemoveProgram  ; an earlier version's libraries must not mix with these
    SetOutPath "$INSTDIR"
    File /r "${BUNDLE}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    SetOutPath "$DOCUMENTS"  ; the menu entry starts there, and so do the file dialogs
    CreateShortcut "$SMPROGRAMS\ctreview.lnk" "${WINDOW_PROGRAM}"
    !insertmacro AddFileType review "Review of seizure annotations"
    !insertmacro AddFileType timeline "Timeline of recordings"
    !insertmacro AddFileType recording "EEG recording"
    !insertmacro ForEachSuffix OpenByDoubleClick OfferToOpen
    WriteRegStr HKCU "${FOLDER_MENU_KEY}" "" "Open with ctreview"  ; a project is a folder
    WriteRegStr HKCU "${FOLDER_MENU_KEY}\command" "" '"${WINDOW_PROGRAM}" "%1"'
    ${RefreshShellIcons}

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName ctreview
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "${WINDOW_PROGRAM},0"
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1

    ; Kernels suit one processor, so the bundle cannot bring them. If this fails, each is compiled when first used.
    DetailPrint "Preparing the detectors for this computer. That takes a minute or two."
    nsExec::Exec '"$INSTDIR\ctreview.exe" compile'
    Pop $0
SectionEnd

Section Uninstall
    SetDetailsPrint textonly
    !insertmacro RemoveProgram
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\ctreview.lnk"
    !insertmacro ForEachSuffix ForgetSuffix ForgetSuffix
    DeleteRegKey HKCU "${FOLDER_MENU_KEY}"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    ${RefreshShellIcons}
SectionEnd
