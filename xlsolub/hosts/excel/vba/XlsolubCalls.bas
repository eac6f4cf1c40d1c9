' Every call to Python goes through here.
Option Explicit
Option Private Module

' Python sends an error value as COM numbers it: this base plus Excel's own number.
Private Const ERROR_BASE As Long = -2146828288
Private Const SECONDS_BETWEEN_STARTS As Long = 30

Public XlsolubCellsServed As Double ' tells whether a workbook's formulas reach us
Private server As Object
Private failure As String
Private failedAt As Date

' Calls a function of xlsolub.hosts.excel.server. A server that once answered and has died is started again.
' One that never started is not tried twice, as the DLL may wait two minutes for it.
Public Function XlsolubAsk(ByVal procedure As String, arguments As Variant) As Variant
    Dim answer As Variant, succeeded As Boolean
    If Not server Is Nothing Then succeeded = Answered(procedure, arguments, answer)
    If Not succeeded Then succeeded = Answered(procedure, arguments, answer)
    If Not succeeded Then Err.Raise 1000, "xlsolub", failure
    XlsolubAsk = answer
End Function

Private Function Answered(ByVal procedure As String, arguments As Variant, answer As Variant) As Boolean
    Dim said As String
    On Error GoTo Failed
    If server Is Nothing Then Set server = XLPy()
    ' No workbook is passed: xlwings would look in it for code to run. The brackets keep the data from travelling back.
    answer = server.CallUDF("xlsolub.hosts.excel.server", (procedure), (arguments))
    failure = ""
    Answered = True
    Exit Function
Failed:
    said = Left$(Err.Description, 400) ' the DLL reverses a traceback, so the cause comes first
    If said Like "Could not load*" Then said = said & " [WinError " & Err.LastDllError & "]"
    failure = XlsolubCure(said) & vbLf & vbLf & said
    failedAt = Now
    Set server = Nothing
End Function

' Ten thousand cells must not each wait for a Python that cannot start.
Private Function Resting() As Boolean
    Resting = failure <> "" And Abs(Now - failedAt) * 86400 < SECONDS_BETWEEN_STARTS
End Function

' What a cell gets. The first of the arguments is the function's name.
Public Function XlsolubCell(arguments As Variant) As Variant
    Dim i As Long
    On Error GoTo Failed
    XlsolubCellsServed = XlsolubCellsServed + 1
    For i = 1 To UBound(arguments)
        If IsNull(arguments(i)) Then ' Excel calls again once that argument is calculated
            XlsolubCell = CVErr(xlErrNA)
            Exit Function
        End If
    Next i
    If Resting() Then GoTo Failed
    XlsolubCell = WithErrorValues(XlsolubAsk("cell_at", Array(CallingCell(), arguments)))
    Exit Function
Failed:
    XlsolubCell = CVErr(xlErrValue)
End Function

' SOLUB_WHY, which alone needs to know where its argument is.
Public Function XlsolubWhy(Optional given As Variant) As Variant
    Dim shown As Variant
    On Error GoTo Failed
    XlsolubCellsServed = XlsolubCellsServed + 1
    If Resting() Then
        XlsolubWhy = failure
    ElseIf IsMissing(given) Then
        XlsolubWhy = XlsolubAsk("why_table", Array(CallingCell(), FormulasAt(XlsolubAsk("why_places", Array()))))
    ElseIf IsObject(given) Then
        shown = given.Cells(1, 1).Value2
        XlsolubWhy = XlsolubAsk("why_cell", Array(Described(given.Cells(1, 1)), shown))
    Else
        XlsolubWhy = "SOLUB_WHY takes a reference to a cell, such as B5, or no argument."
    End If
    Exit Function
Failed:
    XlsolubWhy = Err.Description
End Function

Private Function CallingCell() As Variant
    CallingCell = Array("", "", "", "")
    On Error Resume Next ' a macro or a defined name has no cell
    If TypeName(Application.Caller) = "Range" Then CallingCell = Described(Application.Caller)
End Function

Private Function Described(ByVal target As Range) As Variant
    Dim sheet As Worksheet
    Set sheet = target.Worksheet
    Described = Array(sheet.Parent.Name, sheet.Name, target.Address(False, False), FormulaOf(target))
End Function

Private Function FormulaOf(ByVal target As Range) As String
    On Error Resume Next ' a protected sheet may hide it
    FormulaOf = target.Cells(1, 1).Formula
End Function

' The formula at each of the places, which are rows of a book, a sheet and an address under a header.
Private Function FormulasAt(places As Variant) As Variant
    Dim formulas() As Variant, i As Long
    If IsOneRow(places) Then
        FormulasAt = Array("")
        Exit Function
    End If
    ReDim formulas(0 To UBound(places, 1))
    On Error Resume Next ' the book may be closed, or the sheet gone
    For i = 1 To UBound(places, 1)
        formulas(i) = FormulaOf(Workbooks(places(i, 0)).Worksheets(places(i, 1)).Range(places(i, 2)))
    Next i
    FormulasAt = formulas
End Function

Private Function WithErrorValues(ByVal answer As Variant) As Variant
    Dim i As Long, j As Long
    If Not IsArray(answer) Then
        answer = CellValue(answer)
    ElseIf IsOneRow(answer) Then
        For i = LBound(answer) To UBound(answer)
            answer(i) = CellValue(answer(i))
        Next i
    Else
        For i = LBound(answer, 1) To UBound(answer, 1)
            For j = LBound(answer, 2) To UBound(answer, 2)
                answer(i, j) = CellValue(answer(i, j))
            Next j
        Next i
    End If
    WithErrorValues = answer
End Function

Private Function CellValue(ByVal sent As Variant) As Variant
    CellValue = sent
    If VarType(sent) = vbString Then Exit Function
    If sent >= ERROR_BASE + 2000 And sent < ERROR_BASE + 2100 Then CellValue = CVErr(sent - ERROR_BASE)
End Function

' xlwings sends a single row with one dimension.
Private Function IsOneRow(values As Variant) As Boolean
    On Error GoTo OneDimension
    IsOneRow = UBound(values, 2) < 0
    Exit Function
OneDimension:
    IsOneRow = True
End Function
