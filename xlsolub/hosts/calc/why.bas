' Written by "xlsolub addin install --libreoffice". In this mode Calc passes a reference as a range, and not as its
' value, so SOLUB_WHY has a module of its own. It answers through XlsolubBridge.
Option VBASupport 1
Option Explicit

Function SOLUB_WHY(Optional cell)
    If IsMissing(cell) Then
        SOLUB_WHY = XlsolubCall("SOLUB_WHY", Array())
    ElseIf TypeName(cell) = "Range" Then
        SOLUB_WHY = XlsolubWhyOf(cell)
    Else
        SOLUB_WHY = "SOLUB_WHY takes a reference to a cell, such as B5, or no argument."
    End If
End Function

' Apart, since a dot after an argument makes Basic demand an object, and open a dialog for a number.
Function XlsolubWhyOf(reference)
    Dim needed, one
    ' Whatever the bridge will read is calculated first, as the bridge cannot be called from within itself.
    needed = XlsolubCall("ranges", Array(reference.CellRange))
    If IsArray(needed) Then
        For Each one In needed
            one.getDataArray()
        Next
    End If
    XlsolubWhyOf = XlsolubCall("SOLUB_WHY", Array(reference.CellRange))
End Function
