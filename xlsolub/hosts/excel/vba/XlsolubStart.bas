' Gives the functions their help in Insert Function. They work without it.
Option Explicit
Option Private Module

Private refused As Long
Private firstRefusal As String

' Excel refuses help while no workbook is showing, so this waits for one.
Public Sub XlsolubOfferHelp()
    On Error Resume Next
    If ActiveWorkbook Is Nothing Then
        Application.OnTime Now + TimeSerial(0, 0, 2), "'" & ThisWorkbook.Name & "'!XlsolubOfferHelp"
    Else
        XlsolubGiveHelp
    End If
End Sub

' Returns what went wrong, or nothing.
Public Function XlsolubGiveHelp() As String
    Dim updating As Boolean, showing As Workbook
    refused = 0
    XlsolubDescribeFunctions
    On Error Resume Next
    If refused > 0 Then ' some versions of Excel take help only from a workbook that is not hidden
        updating = Application.ScreenUpdating
        Set showing = ActiveWorkbook
        Application.ScreenUpdating = False
        ThisWorkbook.IsAddin = False
        refused = 0
        XlsolubDescribeFunctions
        ThisWorkbook.IsAddin = True
        showing.Activate
        Application.ScreenUpdating = updating
    End If
    ThisWorkbook.Saved = True
    If refused > 0 Then XlsolubGiveHelp = "Excel refused the help of " & refused & " of the functions. " & firstRefusal
End Function

Public Sub XlsolubDescribe(ByVal called As String, ByVal listedIn As String, ByVal summary As String, Optional hints As Variant)
    Dim macro As String
    On Error GoTo Failed
    macro = "'" & ThisWorkbook.Name & "'!" & called
    If IsMissing(hints) Then
        Application.MacroOptions Macro:=macro, Category:=listedIn, Description:=summary
    Else
        Application.MacroOptions Macro:=macro, Category:=listedIn, Description:=summary, _
            ArgumentDescriptions:=hints
    End If
    Exit Sub
Failed:
    If refused = 0 Then firstRefusal = called & ": " & Err.Description
    refused = refused + 1
End Sub
