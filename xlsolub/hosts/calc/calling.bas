' Written by "xlsolub addin install --libreoffice". Changes here are lost at the next installation.
Option Explicit

Global XlsolubBridge As Object
Global XlsolubTriedOutside As Boolean

Function XlsolubCall(functionName, arguments)
    Dim answer, cells, row As Long, column As Long
    On Error GoTo Failed
    If IsNull(XlsolubBridge) Then XlsolubConnect
    answer = XlsolubBridge.invoke(Array(functionName, arguments), Array(), Array())
    If Not IsArray(answer) Then
        XlsolubCall = answer
        Exit Function
    End If
    ' Calc takes a two-dimensional array, and Python can only give an array of rows.
    Dim grid(UBound(answer), UBound(answer(0)))
    For row = 0 To UBound(answer)
        cells = answer(row)
        For column = 0 To UBound(cells)
            grid(row, column) = cells(column)
        Next
    Next
    XlsolubCall = grid
    Exit Function
Failed:
    ' Basic cannot make an error value, and an unhandled error would open a dialog for every cell.
    XlsolubCall = "#xlsolub: LibreOffice cannot run its Python scripts. Run: xlsolub doctor --libreoffice"
End Function

Sub XlsolubConnect()
    On Error GoTo Outside
    If XlsolubTriedOutside Then Exit Sub
    XlsolubBridge = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory") _
        .createScriptProvider("") _
        .getScript("vnd.sun.star.script:xlsolub_bridge.py$call?language=Python&location=user")
    Exit Sub
Outside:
    XlsolubConnectOutside
End Sub

' On Linux, LibreOffice takes its Python's libraries from the first python3 on the PATH. If that is a virtual
' environment's, its scripting does not start. The system's Python then runs the bridge, in a process of its own.
Sub XlsolubConnectOutside()
    Dim pipe As String, script As String, connection, started As Long
    XlsolubTriedOutside = True
    If Not FileExists("/usr/bin/python3") Then Exit Sub
    script = CreateUnoService("com.sun.star.util.PathSubstitution").substituteVariables("$(user)", True)
    script = ConvertFromURL(script & "/Scripts/python/xlsolub_bridge.py")
    started = GetSystemTicks()
    Randomize
    pipe = "xlsolub" & Hex(started) & Hex(Int(Rnd() * 1000000000))
    Shell("/usr/bin/python3", 0, "-I """ & script & """ " & pipe)
    Do While GetSystemTicks() - started < 20000
        connection = XlsolubConnection(pipe)
        If Not IsEmpty(connection) Then
            XlsolubBridge = CreateUnoService("com.sun.star.bridge.BridgeFactory") _
                .createBridge("", "urp", connection, Nothing).getInstance("call")
            Exit Sub
        End If
    Loop
End Sub

Function XlsolubConnection(pipe As String)
    On Error Resume Next ' it is not listening yet
    XlsolubConnection = CreateUnoService("com.sun.star.connection.Connector").connect("pipe,name=" & pipe)
End Function
