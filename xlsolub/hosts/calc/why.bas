' Written by "xlsolub addin install --libreoffice". In this mode Calc passes a reference as a range, and not as its
' value, so SOLUB_WHY has a module of its own. It answers through XlsolubBridge.
Option VBASupport 1
Option Explicit

Function SOLUB_WHY(Optional cell)
    If IsMissing(cell) Then
        SOLUB_WHY = XlsolubCall("SOLUB_WHY", Array())
    ElseIf TypeName(cell) = "Range" Then
        SOLUB_WHY = XlsolubCall("SOLUB_WHY", Array(XlsolubRangeOf(cell)))
    Else
        SOLUB_WHY = "SOLUB_WHY takes a reference to a cell, such as B5, or no argument."
    End If
End Function

' Apart, since a dot after an argument makes Basic demand an object, and open a dialog for a number.
Function XlsolubRangeOf(reference)
    XlsolubRangeOf = reference.CellRange
End Function
