' The ribbon's buttons. They gather what Python needs and carry out its reply; Python decides.
Option Explicit

Public Sub XlsolubFitSelection(control As Object)
    Perform "fit", "all"
End Sub

Public Sub XlsolubFitOneModel(control As Object)
    Perform "fit", "one"
End Sub

Public Sub XlsolubNewFromTemplate(control As Object)
    Perform "template", control.Tag
End Sub

Public Sub XlsolubClearData(control As Object)
    Perform "clear", ""
End Sub

Public Sub XlsolubRepairLinks(control As Object)
    Perform "links", ""
End Sub

Public Sub XlsolubCheckInstallation(control As Object)
    Perform "check", ""
End Sub

' Runs a task, puts Excel's settings back whatever happens, and shows at most one message.
Private Sub Perform(ByVal task As String, ByVal detail As String)
    Dim updating As Boolean, alerts As Boolean, status As Variant, message As String
    updating = Application.ScreenUpdating
    alerts = Application.DisplayAlerts
    status = Application.StatusBar
    On Error GoTo Failed
    Application.StatusBar = "xlsolub: working..."
    Application.DisplayAlerts = False ' or a long fit brings up "waiting for another application"
    Select Case task
        Case "fit": message = FitSelection(detail)
        Case "template": message = NewFromTemplate(detail)
        Case "clear": message = XlsolubClearAreas()
        Case "links": message = RepairLinks()
        Case "check": message = XlsolubCheckAll()
    End Select
Restore:
    On Error Resume Next
    Application.ScreenUpdating = updating
    Application.DisplayAlerts = alerts
    Application.StatusBar = status
    If message <> "" Then MsgBox message, vbInformation, "xlsolub"
    Exit Sub
Failed:
    message = Err.Description
    Resume Restore
End Sub

Private Function FitSelection(ByVal scope As String) As String
    Dim block As Range, questions As Variant, answers(0 To 2) As Variant, answer As String, i As Long
    If TypeName(Selection) <> "Range" Then
        FitSelection = "Select your table of measurements first, or click a cell inside it."
        Exit Function
    End If
    Set block = Selection
    If block.Address = block.Cells(1, 1).MergeArea.Address Then Set block = XlsolubTableAround(block.Cells(1, 1))
    questions = XlsolubAsk("fit_questions", Array(scope, ActiveWorkbook.Name, block.Worksheet.Name, _
        block.Cells(1, 1).Address, XlsolubMolarMass(block)))
    For i = 0 To UBound(questions, 1)
        answer = InputBox(questions(i, 0), "xlsolub", questions(i, 1))
        If StrPtr(answer) = 0 Then Exit Function ' Cancel
        answers(i) = answer
    Next i
    FitSelection = XlsolubFit(block, answers)
End Function

Private Function NewFromTemplate(ByVal template As String) As String
    Dim reply As Variant
    reply = XlsolubAsk("new_from_template", Array(template))
    NewFromTemplate = XlsolubDeliver(reply)
    If reply(0) <> "" Then NewFromTemplate = XlsolubBind(ActiveWorkbook)
End Function

Private Function RepairLinks() As String
    Dim reply As Variant, i As Long
    If ActiveWorkbook Is Nothing Then
        RepairLinks = "Open the workbook to repair first, and click Enable Editing if Excel offers it."
        Exit Function
    End If
    reply = XlsolubAsk("links_to_repair", Array(ActiveWorkbook.LinkSources(xlExcelLinks), ThisWorkbook.FullName))
    For i = 2 To UBound(reply)
        ActiveWorkbook.ChangeLink reply(i), ThisWorkbook.FullName, xlLinkTypeExcelLinks
    Next i
    If reply(1) Then Application.CalculateFull
    RepairLinks = XlsolubBind(ActiveWorkbook)
    If RepairLinks = "" Then RepairLinks = reply(0)
End Function
