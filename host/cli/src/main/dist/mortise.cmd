@echo off
rem Runs the mortise command. JAVA_HOME chooses the Java, and MORTISE_OPTS adds options for it.
setlocal
set "MORTISE_JAVA=java"
if defined JAVA_HOME set "MORTISE_JAVA=%JAVA_HOME%\bin\java"
"%MORTISE_JAVA%" --enable-native-access=ALL-UNNAMED %MORTISE_OPTS% -cp "%~dp0..\lib\*" dev.mortise.cli.Main %*
exit /b %ERRORLEVEL%
