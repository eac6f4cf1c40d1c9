' Finding the user's table: a template's paste area by its defined name, or else the block around a cell.
Option Explicit
Option Private Module

Public Function XlsolubTableAround(ByVal cell As Range) As Range
    Dim entry As Object
    Set entry = AreaHolding(cell)
    If Not entry Is Nothing Then
        Set XlsolubTableAround = entry.RefersToRange
    ElseIf cell.Worksheet.ProtectContents Then
        Set XlsolubTableAround = Grown(cell)
    Else
        Set XlsolubTableAround = cell.CurrentRegion
    End If
End Function

' The molar mass that is typed on the sheet of a paste area, if the block lies in one.
Public Function XlsolubMolarMass(ByVal block As Range) As Variant
    Dim entry As Object
    If AreaHolding(block) Is Nothing Then Exit Function
    For Each entry In block.Worksheet.Parent.Names
        If Plain(entry) Like "xlsolub_mw*" And IsOn(entry, block.Worksheet) Then
            XlsolubMolarMass = entry.RefersToRange.Cells(1, 1).Value2
        End If
    Next entry
End Function

' Empties the paste areas of the active sheet, or of every sheet if it has none. Headers stay.
Public Function XlsolubClearAreas() As String
    Dim sheet As Object, entry As Object, doomed As New Collection, area As Variant, listed As String
    XlsolubClearAreas = "Clear data empties the paste area of one of xlsolub's templates. Open one first."
    If ActiveWorkbook Is Nothing Then Exit Function
    For Each sheet In ActiveWorkbook.Worksheets
        If sheet.Name = ActiveSheet.Name Or Not HasArea(ActiveSheet) Then
            For Each entry In ActiveWorkbook.Names
                If IsOn(entry, sheet) Then
                    Set area = entry.RefersToRange
                    If IsArea(entry) Then
                        If area.Rows.Count > 1 Then doomed.Add area.Offset(1).Resize(area.Rows.Count - 1)
                    ElseIf Plain(entry) Like "xlsolub_mw*" Or Plain(entry) Like "xlsolub_clear*" Then
                        doomed.Add area
                    End If
                End If
            Next entry
        End If
    Next sheet
    If doomed.Count = 0 Then Exit Function
    XlsolubClearAreas = ""
    For Each area In doomed
        listed = listed & vbLf & area.Worksheet.Name & "!" & area.Address(False, False)
    Next area
    If MsgBox("Clear the points and what describes their solute? This cannot be undone." & vbLf & listed, _
        vbYesNo + vbExclamation + vbDefaultButton2, "xlsolub") <> vbYes Then Exit Function
    For Each area In doomed
        area.ClearContents
    Next area
End Function

Private Function HasArea(ByVal sheet As Object) As Boolean
    Dim entry As Object
    For Each entry In sheet.Parent.Names
        If IsArea(entry) And IsOn(entry, sheet) Then HasArea = True
    Next entry
End Function

Private Function AreaHolding(ByVal block As Range) As Object
    Dim entry As Object
    For Each entry In block.Worksheet.Parent.Names
        If IsArea(entry) And IsOn(entry, block.Worksheet) Then
            If Not Application.Intersect(entry.RefersToRange, block) Is Nothing Then Set AreaHolding = entry
        End If
    Next entry
End Function

Private Function IsArea(ByVal entry As Object) As Boolean
    Dim called As String
    called = Plain(entry)
    IsArea = called Like "xlsolub_data*" Or called = "xlsolub_screen" Or called = "xlsolub_pooled"
End Function

' A copied sheet has names of its own, such as 'Data (2)'!xlsolub_data.
Private Function Plain(ByVal entry As Object) As String
    Plain = LCase$(Mid$(entry.Name, InStrRev(entry.Name, "!") + 1))
End Function

Private Function IsOn(ByVal entry As Object, ByVal sheet As Object) As Boolean
    Dim home As Object
    If Not Plain(entry) Like "xlsolub_*" Then Exit Function
    On Error GoTo NoRange ' its cells may have been deleted
    Set home = entry.RefersToRange.Worksheet
    IsOn = home.Name = sheet.Name And home.Parent.Name = sheet.Parent.Name
NoRange:
End Function

' CurrentRegion, which a protected sheet refuses.
Private Function Grown(ByVal cell As Range) As Range
    Dim sheet As Worksheet, top As Long, bottom As Long, first As Long, last As Long, before As Long
    Set sheet = cell.Worksheet
    top = cell.Row
    bottom = top
    first = cell.Column
    last = first
    Do
        before = bottom - top + last - first
        If IsFilled(sheet, top - 1, first - 1, top - 1, last + 1) Then top = top - 1
        If IsFilled(sheet, bottom + 1, first - 1, bottom + 1, last + 1) Then bottom = bottom + 1
        If IsFilled(sheet, top - 1, first - 1, bottom + 1, first - 1) Then first = first - 1
        If IsFilled(sheet, top - 1, last + 1, bottom + 1, last + 1) Then last = last + 1
    Loop While bottom - top + last - first > before
    Set Grown = sheet.Range(sheet.Cells(top, first), sheet.Cells(bottom, last))
End Function

' Whether a rectangle holds anything. It may overhang the sheet's edges.
Private Function IsFilled(ByVal sheet As Worksheet, ByVal top As Long, ByVal first As Long, ByVal bottom As Long, _
    ByVal last As Long) As Boolean
    If top < 1 Then top = 1
    If first < 1 Then first = 1
    If bottom > sheet.Rows.Count Then bottom = sheet.Rows.Count
    If last > sheet.Columns.Count Then last = sheet.Columns.Count
    If bottom < top Or last < first Then Exit Function
    IsFilled = Application.WorksheetFunction.CountA(sheet.Range(sheet.Cells(top, first), sheet.Cells(bottom, last))) > 0
End Function
