@echo off
rem Runs rtdebug.jar.
setlocal
set "RTDEBUG_JAVA=java"
if defined JAVA_HOME set "RTDEBUG_JAVA=%JAVA_HOME%\bin\java"
if defined RTDEBUG_JAVA_HOME set "RTDEBUG_JAVA=%RTDEBUG_JAVA_HOME%\bin\java"
if not "%~1"=="run" if not "%~1"=="dap" goto start

rem These variables are meant for the user's JVMs, not for ours. run gives them back to its command.
set "RTDEBUG_KEPT_JAVA_TOOL_OPTIONS=%JAVA_TOOL_OPTIONS%"
set "RTDEBUG_KEPT_JDK_JAVA_OPTIONS=%JDK_JAVA_OPTIONS%"
set "RTDEBUG_KEPT__JAVA_OPTIONS=%_JAVA_OPTIONS%"
set "JAVA_TOOL_OPTIONS="
set "JDK_JAVA_OPTIONS="
set "_JAVA_OPTIONS="

:start
"%RTDEBUG_JAVA%" -jar "%~dp0..\lib\rtdebug.jar" %*
exit /b %ERRORLEVEL%
