Public Function ${name}(${parameters})
#If Mac Then
    ${name} = "${mark} Worksheet functions need Excel for Windows. On a Mac, use the Procurement tab."
#Else
    On Error GoTo failed
    If InWizard() Then ${name} = "Calculated when you press OK.": Exit Function
    ${name} = PythonServer().CallUDF("${module}", "${name}", Array(${arguments}), ThisWorkbook, Application.Caller)
    Exit Function
failed:
    ${name} = Left$$("${mark} " & Failure(Err.Description), 255)
#End If
End Function
