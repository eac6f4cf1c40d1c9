' Check installation: the steps that only Excel can take, with their outcomes written into the self-test.
Option Explicit
Option Private Module

Public Function XlsolubCheckAll() As String
    Dim book As Workbook, outcomes As Range, reply As Variant
    reply = XlsolubAsk("check_installation", Array())
    XlsolubCheckAll = XlsolubDeliver(reply)
    If reply(0) = "" Then Exit Function
    Set book = ActiveWorkbook
    Set outcomes = book.Names("xlsolub_outcomes").RefersToRange
    XlsolubCheckAll = XlsolubBind(book)
    ' In the order of selftest.STEPS.
    Note outcomes.Cells(1, 1), TemplateOutcome()
    book.Activate
    Note outcomes.Cells(2, 1), FitOutcome(book)
    Note outcomes.Cells(3, 1), ChartsOutcome(book)
    Note outcomes.Cells(4, 1), XlsolubGiveHelp()
    book.Activate
    outcomes.Worksheet.Select
    outcomes.Worksheet.Calculate
End Function

Private Sub Note(ByVal cell As Range, ByVal trouble As String)
    If trouble = "" Then trouble = "works"
    cell.Value = "'" & trouble
End Sub

' Each of these returns what went wrong, or nothing.
Private Function TemplateOutcome() As String
    Dim reply As Variant, made As Workbook
    On Error GoTo Failed
    Application.StatusBar = "xlsolub: trying a template..."
    reply = XlsolubAsk("new_from_template", Array("start_here"))
    TemplateOutcome = XlsolubDeliver(reply)
    If reply(0) = "" Then Exit Function
    Set made = ActiveWorkbook
    TemplateOutcome = XlsolubBind(made)
    made.Close SaveChanges:=False
    Exit Function
Failed:
    TemplateOutcome = Err.Description
End Function

Private Function FitOutcome(ByVal book As Workbook) As String
    Dim cell As Range
    On Error GoTo Failed
    Set cell = book.Names("xlsolub_data").RefersToRange.Cells(2, 2)
    FitOutcome = XlsolubFit(XlsolubTableAround(cell), Array("", "", Empty))
    Exit Function
Failed:
    FitOutcome = Err.Description
End Function

Private Function ChartsOutcome(ByVal book As Workbook) As String
    Dim sheet As Worksheet, drawn As Object, plotted As Object
    On Error GoTo Failed
    ChartsOutcome = "No chart arrived."
    For Each sheet In book.Worksheets
        For Each drawn In sheet.ChartObjects
            For Each plotted In drawn.Chart.SeriesCollection
                ChartsOutcome = ""
                If InStr(plotted.Formula, "[") > 0 Then
                    ChartsOutcome = "A chart on " & sheet.Name & " draws from another workbook: " & plotted.Formula
                    Exit Function
                End If
            Next plotted
        Next drawn
    Next sheet
    Exit Function
Failed:
    ChartsOutcome = Err.Description
End Function
