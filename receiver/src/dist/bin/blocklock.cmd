@echo off
rem Runs Blocklock on Windows. JAVA_HOME chooses the JDK, and BLOCKLOCK_JAVA_OPTS adds flags for it.
rem No bracketed blocks are used, as a path such as "Program Files (x86)" would end them.
setlocal DisableDelayedExpansion
set "BLOCKLOCK_HOME=%~dp0.."
set "BLOCKLOCK_JAVA="
if defined JAVA_HOME goto chosen
for %%j in (java.exe) do set "BLOCKLOCK_JAVA=%%~$PATH:j"
goto check

:chosen
set "BLOCKLOCK_JAVA=%JAVA_HOME:"=%\bin\java.exe"

:check
if not defined BLOCKLOCK_JAVA goto missing
if not exist "%BLOCKLOCK_JAVA%" goto missing
"%BLOCKLOCK_JAVA%" "@%BLOCKLOCK_HOME%\jvm.options" -cp "%BLOCKLOCK_HOME%\lib\*" %BLOCKLOCK_JAVA_OPTS% blocklock.receiver.cli.Main %*
exit /b %ERRORLEVEL%

:missing
echo error: Blocklock needs Java 17 or later; install a JDK, or set JAVA_HOME 1>&2
exit /b 2
