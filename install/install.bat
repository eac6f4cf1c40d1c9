@echo off
rem Double-click to install xlsolub for this user, or to upgrade it. It needs no administrator.
setlocal
if not exist "%~dp0installer.py" goto not_unpacked

if exist "%~dp0runtime.sha256" goto bundle

echo Looking for Python. If Python's install manager has none yet, it downloads one now, which takes a few minutes.
set PYTHON=
rem The install manager's py prefers the PC's own processor, so on ARM its x64 Python is found only by its folder.
for %%V in (3.15 3.14 3.13 3.12 3.11) do call :try "%LOCALAPPDATA%\Python\pythoncore-%%V-64\python.exe"
call :try py -3
call :try python
for %%V in (315 314 313 312 311) do call :try "%LOCALAPPDATA%\Programs\Python\Python%%V\python.exe"
if not defined PYTHON goto no_python

%PYTHON% -I "%~dp0installer.py" %*
set STATUS=%ERRORLEVEL%
goto finish

:bundle
rem The bundle brings its own Python, and no other is looked for.
if not exist "%~dp0runtime\Scripts\python.exe" goto not_unpacked
"%~dp0runtime\Scripts\python.exe" -I -B -c "import argparse, hashlib, json, runpy, shutil, subprocess"
if not "%ERRORLEVEL%"=="0" goto bundle_blocked
"%~dp0runtime\Scripts\python.exe" -I -B "%~dp0installer.py" %*
set STATUS=%ERRORLEVEL%
goto finish

:bundle_blocked
echo The bundle's Python does not start. Unpack the whole zip file again, then run this from the new folder.
echo It needs 64-bit Windows 10 or later; on an ARM PC, Windows 11.
echo It is unsigned, so Smart App Control or IT's policy may block it: see docs\guides\it.md.
set STATUS=1
goto finish

:try
rem Takes the first Python that is 3.11 or later, for x64, and not the Microsoft Store's, which Excel cannot reach.
if defined PYTHON exit /b
%* -I -c "import sys, sysconfig; sys.exit(sys.version_info[:2] < (3, 11) or sysconfig.get_platform() != 'win-amd64' or 'WindowsApps' in sys.base_prefix)" >nul 2>nul
if "%ERRORLEVEL%"=="0" set PYTHON=%*
exit /b

:not_unpacked
echo Unpack the zip file first: right-click it and choose Extract All. Then run this from the unpacked folder.
set STATUS=1
goto finish

:no_python
echo xlsolub needs 64-bit Python 3.11 or later from https://www.python.org/downloads/
echo The one from the Microsoft Store will not do.
echo Nor will the ARM64 one: on an ARM PC too, take "Windows installer (64-bit)".
echo Install it with its default choices, which need no administrator. Then run this again.
echo Or use xlsolub's bundle for Windows, which needs no Python: see docs\excel.md.
echo If you have Python, an Application Control policy may be blocking it: give IT the page docs\guides\it.md.
set STATUS=1

:finish
echo.
pause
exit /b %STATUS%
