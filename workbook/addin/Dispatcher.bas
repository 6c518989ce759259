Attribute VB_Name = "Dispatcher"
' The only two ways from Excel to Python: a ribbon button, and a worksheet function.
Option Explicit
Option Private Module

' A cell's formula or a shape's macro can call any procedure of a loaded add-in, but cannot set
' a variable. The procedures of the xlwings module refuse to run unless this one is set.
Public Dispatching As Boolean

' A button's id is the name of its Python function.
Public Sub Press(control As IRibbonControl)
    On Error GoTo failed
    If ActiveWorkbook Is Nothing Then
        If control.Tag <> "anywhere" Then
            MsgBox "Open a workbook first, or click Enable Editing if one is open.", vbInformation, "xlprocure"
            Exit Sub
        End If
        Workbooks.Add
    End If
    Dispatching = True
    RunPython "import xlprocure.excel.caller; xlprocure.excel.caller.adopt('" & InHex(ActiveWorkbook.Name) & "'); " & _
        "import xlprocure.excel.actions; xlprocure.excel.actions." & control.ID & "()"
    Dispatching = False
    Exit Sub
failed:
    Dispatching = False
    MsgBox Failure(Err.Description), vbCritical, "xlprocure"
End Sub

' The Python process that calculates the worksheet functions, started on first use.
Public Function PythonServer() As Object
    On Error GoTo failed
    Dispatching = True
    Set PythonServer = XLPy()
    Dispatching = False
    Exit Function
failed:
    Dispatching = False
    Err.Raise 1000, "xlprocure", Err.Description
End Function

' The function wizard calculates after every keystroke, and greys out the old toolbars while it is open.
Public Function InWizard() As Boolean
    On Error Resume Next
    InWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function

Public Function Failure(ByVal cause As String) As String
    Failure = "Python did not run. Quit Excel and run install.py again, or 'xlprocure doctor'. Cause: " & cause
End Function

' Stands where xlwings would fall back on any program called python, such as one beside the workbook.
Public Function NoInterpreter() As String
    Err.Raise 1000, "xlprocure", "xlprocure.conf names no Python."
End Function

' Four hex digits a character, so that a workbook's name means nothing to a shell or to Python.
Private Function InHex(ByVal text As String) As String
    Dim position As Long
    For position = 1 To Len(text)
        InHex = InHex & Right$("000" & Hex$(AscW(Mid$(text, position, 1)) And &HFFFF&), 4)
    Next position
End Function
