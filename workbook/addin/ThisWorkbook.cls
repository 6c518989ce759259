' Excel refuses help for functions while no workbook is showing, so it is given when the first one is.
Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    Set Host = Application
    If Not ActiveWorkbook Is Nothing Then OfferHelp
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    OfferHelp
End Sub

Private Sub OfferHelp()
    On Error GoTo later
    DescribeFunctions
    Application.ThisWorkbook.Saved = True
    Set Host = Nothing
later:
End Sub
