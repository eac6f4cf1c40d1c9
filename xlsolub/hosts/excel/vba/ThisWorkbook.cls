Option Explicit

Private Sub Workbook_Open()
    XlsolubOfferHelp
End Sub
