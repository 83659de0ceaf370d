@echo off
rem Starts the Python beside this file. -I keeps any other Python on the computer out of it.
setlocal
if not defined POVERKA_HOME if exist "%~dp0data" set "POVERKA_HOME=%~dp0data"
"%~dp0python\python.exe" -I -m poverka.cli %*
set "CODE=%ERRORLEVEL%"
rem After a double click, the window would close on the message.
if "%CODE%"=="2" if "%~1"=="" pause
exit /b %CODE%
