' Bringing the workbooks that Python writes into Excel.
Option Explicit
Option Private Module

Private Const AS_DYNAMIC_ARRAYS As Long = 1 ' xlReplaceFormula2, which Excel 2019 and earlier do not know

' Fits a block of the active workbook, given the solute, the options and the model. Returns a message, or nothing.
Public Function XlsolubFit(ByVal block As Range, answers As Variant) As String
    Dim book As Workbook, sheet As Object, sheetNames As String
    Set book = ActiveWorkbook
    For Each sheet In book.Sheets
        sheetNames = sheetNames & sheet.Name & "/" ' no sheet's name can hold a slash
    Next sheet
    Application.StatusBar = "xlsolub: fitting " & block.Address(False, False) & "..."
    XlsolubFit = XlsolubDeliver(XlsolubAsk("fit", Array(XlsolubTable(block), block.Areas.Count, book.Name, _
        block.Worksheet.Name, block.Cells(1, 1).Address, sheetNames, book.ProtectStructure, answers(0), answers(1), _
        answers(2), block.Worksheet.Rows.Count, XlsolubMolarMass(block))))
End Function

' A reply is a workbook to open, the first of its sheets if they are to join the user's workbook, and a message.
Public Function XlsolubDeliver(reply As Variant) As String
    Dim target As Workbook, made As Workbook
    XlsolubDeliver = reply(2)
    If reply(0) = "" Then Exit Function
    Application.StatusBar = "xlsolub: adding the sheets..."
    Set target = ActiveWorkbook
    Application.ScreenUpdating = (reply(1) = "")
    Set made = Workbooks.Add(reply(0)) ' an unsaved copy, so that the file can go
    XlsolubAsk "discard_files", Array()
    If reply(1) = "" Then Exit Function
    On Error GoTo Failed
    CopyAll made, target
    If IsLinked(target, made) Then Repoint target, made
    If IsLinked(target, made) Then XlsolubDeliver = "Some of the report's charts or formulas still link to " _
        & made.Name & ", which is now closed. Please report this."
    made.Close SaveChanges:=False
    target.Activate
    target.Sheets(reply(1)).Select
    Exit Function
Failed:
    XlsolubDeliver = "Excel could not add the report's sheets, so the report stays open as a workbook of its own. " _
        & Err.Description
End Function

' Copied together, the sheets' formulas and charts should go on referring to each other.
' Hidden ones are shown meanwhile, as a group of sheets may be refused, or copied in part, if one is hidden.
Private Sub CopyAll(ByVal made As Workbook, ByVal target As Workbook)
    Dim sheet As Object, concealed As New Collection, called As Variant
    For Each sheet In made.Sheets
        If sheet.Visible <> xlSheetVisible Then concealed.Add sheet.Name
        sheet.Visible = xlSheetVisible
    Next sheet
    made.Sheets.Copy After:=target.Sheets(target.Sheets.Count)
    target.Activate
    target.Sheets(made.Sheets(1).Name).Select ' ends the grouping, under which typing would go to every new sheet
    For Each called In concealed
        target.Sheets(called).Visible = xlSheetHidden
    Next called
End Sub

Private Function IsLinked(ByVal target As Workbook, ByVal made As Workbook) As Boolean
    Dim links As Variant, link As Variant
    links = target.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        If link = made.FullName Then IsLinked = True
    Next link
End Function

' The copies are found by name: they land before any hidden sheets at the end of the workbook.
Private Sub Repoint(ByVal target As Workbook, ByVal made As Workbook)
    Dim sheet As Object, drawn As Object, plotted As Object
    On Error Resume Next ' the caller looks at what is left
    target.ChangeLink made.FullName, target.FullName, xlLinkTypeExcelLinks
    If Not IsLinked(target, made) Then Exit Sub
    ' An unsaved workbook may be refused as a link's source.
    For Each sheet In made.Sheets
        For Each drawn In target.Sheets(sheet.Name).ChartObjects
            For Each plotted In drawn.Chart.SeriesCollection
                plotted.Formula = Replace(plotted.Formula, "[" & made.Name & "]", "")
            Next plotted
        Next drawn
    Next sheet
End Sub

' Makes sure that a workbook's SOLUB_ formulas call this add-in. Returns what went wrong, or nothing.
Public Function XlsolubBind(ByVal book As Workbook) As String
    Dim sheet As Worksheet
    If Not IsBound(book) Then
        For Each sheet In book.Worksheets
            ParseAgain sheet.UsedRange
        Next sheet
        If Not IsBound(book) Then XlsolubBind = "Excel does not link the SOLUB_ formulas of " & book.Name _
            & " to the add-in. Unprotect its sheets and click Repair links, or press Ctrl+Alt+Shift+F9."
    End If
    ResetFindDialog book
End Function

' Find and Replace leave their settings in the user's Ctrl+F, so a last search puts back Excel's usual ones.
Private Sub ResetFindDialog(ByVal book As Workbook)
    On Error Resume Next
    book.Worksheets(1).Range("A1:A2").Find "", LookIn:=xlFormulas, LookAt:=xlPart, MatchCase:=False
End Sub

' IFERROR would hide a #NAME?, so a sheet is calculated to see whether a call arrives.
Private Function IsBound(ByVal book As Workbook) As Boolean
    Dim sheet As Worksheet, found As Range, before As Double, anyFormula As Boolean
    before = XlsolubCellsServed
    For Each sheet In book.Worksheets
        Set found = sheet.UsedRange.Find("=*SOLUB_*(", LookIn:=xlFormulas, LookAt:=xlPart, MatchCase:=True)
        If Not found Is Nothing Then
            anyFormula = anyFormula Or found.HasFormula
            sheet.UsedRange.Calculate
            If XlsolubCellsServed > before Then Exit For
        End If
    Next sheet
    IsBound = XlsolubCellsServed > before Or Not anyFormula
End Function

' Late bound, so that it compiles in every Excel. Without FormulaVersion, a newer one would put @ before each call.
Private Sub ParseAgain(ByVal used As Object)
    On Error Resume Next
    used.Replace "SOLUB_", "SOLUB_", LookAt:=xlPart, MatchCase:=True, FormulaVersion:=AS_DYNAMIC_ARRAYS
    If Err.Number <> 0 Then used.Replace "SOLUB_", "SOLUB_", LookAt:=xlPart, MatchCase:=True
End Sub
