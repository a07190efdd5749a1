@echo off
rem Runs the mortise command. JAVA_HOME chooses the Java, and MORTISE_OPTS adds options for it.
setlocal DisableDelayedExpansion
set "MORTISE_JAVA=java"
if defined JAVA_HOME set "MORTISE_JAVA=%JAVA_HOME%\bin\java"
set "MORTISE_LIB=%~dp0..\lib\*"
if "%~1"=="install" set "MORTISE_LIB=%~dp0..\lib\*;%~dp0..\lib\install\*"

rem Expanding the arguments in a command would turn an escaped marker into a redirection. A remark
rem is not parsed, so the arguments are read back from the echo of one.
set "MORTISE_ECHO=%TEMP%\mortise-%RANDOM%-%TIME:~-2%.txt"
set "MORTISE_LINE="
setlocal
set "PROMPT=-"
>"%MORTISE_ECHO%" (
  echo on
  for %%a in (1) do rem . #%*#
)
@echo off
endlocal
if not exist "%MORTISE_ECHO%" goto plain
for /f "usebackq delims=" %%l in ("%MORTISE_ECHO%") do set "MORTISE_LINE=%%l"
del "%MORTISE_ECHO%"
if not defined MORTISE_LINE goto plain

rem The echo is in the console's code page, so it is used only where there is a marker to protect.
setlocal EnableDelayedExpansion
if not "!MORTISE_LINE:>=!"=="!MORTISE_LINE!" goto protected
if not "!MORTISE_LINE:<=!"=="!MORTISE_LINE!" goto protected
endlocal

:plain
"%MORTISE_JAVA%" --enable-native-access=ALL-UNNAMED %MORTISE_OPTS% -cp "%MORTISE_LIB%" dev.mortise.cli.Main %*
exit /b %ERRORLEVEL%

:protected
set "MORTISE_LINE=!MORTISE_LINE:*#=!"
if "!MORTISE_LINE:~-1!"==" " set "MORTISE_LINE=!MORTISE_LINE:~0,-1!"
"!MORTISE_JAVA!" --enable-native-access=ALL-UNNAMED !MORTISE_OPTS! -cp "!MORTISE_LIB!" dev.mortise.cli.Main !MORTISE_LINE:~0,-1!
exit /b %ERRORLEVEL%
