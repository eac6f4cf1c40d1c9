' Arguments as plain values, so that Python need not call back for them.
Option Explicit
Option Private Module

' An omitted argument is Empty, and one that Excel has yet to calculate is Null.
Public Function XlsolubValue(Optional given As Variant) As Variant
    If IsMissing(given) Then
        XlsolubValue = Empty
    ElseIf Not IsObject(given) Then
        XlsolubValue = given
    ElseIf given.Areas.Count > 1 Then
        XlsolubValue = CVErr(xlErrRef) ' Value2 would drop all areas but the first
    Else
        XlsolubValue = Calculated(WithinUse(given, False))
    End If
End Function

' The same for a table of data, less its blank last rows. Other arguments keep theirs, as they shape the result.
Public Function XlsolubTable(Optional given As Variant) As Variant
    Dim block As Range, values As Variant, height As Long
    If TypeName(given) <> "Range" Then
        XlsolubTable = XlsolubValue(given)
    ElseIf given.Areas.Count > 1 Then
        XlsolubTable = XlsolubValue(given)
    Else
        Set block = WithinUse(given, True)
        values = Calculated(block)
        If IsArray(values) Then
            height = FilledRows(values)
            If height < block.Rows.Count Then values = block.Resize(height).Value2
        End If
        XlsolubTable = values
    End If
End Function

' Whole columns and whole rows end where the sheet's used range does, and so does any table.
Private Function WithinUse(ByVal block As Range, ByVal isTable As Boolean) As Range
    Dim sheet As Worksheet, used As Range, height As Long, breadth As Long
    Set sheet = block.Worksheet
    height = block.Rows.Count
    breadth = block.Columns.Count
    If isTable Or height = sheet.Rows.Count Then
        Set used = sheet.UsedRange
        height = Bounded(used.Row + used.Rows.Count - block.Row, height)
    End If
    If breadth = sheet.Columns.Count Then
        Set used = sheet.UsedRange
        breadth = Bounded(used.Column + used.Columns.Count - block.Column, breadth)
    End If
    Set WithinUse = block.Resize(height, breadth)
End Function

Private Function Bounded(ByVal size As Long, ByVal most As Long) As Long
    Bounded = size
    If size > most Then Bounded = most
    If size < 1 Then Bounded = 1
End Function

Private Function FilledRows(values As Variant) As Long
    Dim i As Long, j As Long, breadth As Long
    breadth = UBound(values, 2)
    For i = UBound(values, 1) To 2 Step -1
        For j = 1 To breadth
            If Not IsEmpty(values(i, j)) Then
                FilledRows = i
                If VarType(values(i, j)) <> vbString Then Exit Function
                If values(i, j) <> "" Then Exit Function
            End If
        Next j
    Next i
    FilledRows = 1
End Function

' A cell that has a formula is Empty only until it is calculated: a formula that gives nothing gives "" or 0.
Private Function Calculated(ByVal block As Range) As Variant
    Dim values As Variant, formulas As Variant, someFormula As Variant, i As Long, j As Long
    values = block.Value2
    Calculated = values
    On Error GoTo Done ' a protected sheet may hide its formulas
    If Not IsArray(values) Then
        If IsEmpty(values) Then
            If block.HasFormula Then Calculated = Null
        End If
        Exit Function
    End If
    someFormula = block.HasFormula ' Null for a mixture
    If Not IsNull(someFormula) Then
        If Not someFormula Then Exit Function
    End If
    formulas = block.Formula
    For i = 1 To UBound(values, 1)
        For j = 1 To UBound(values, 2)
            If IsEmpty(values(i, j)) Then
                If Left$(formulas(i, j), 1) = "=" Then
                    Calculated = Null
                    Exit Function
                End If
            End If
        Next j
    Next i
Done:
End Function
