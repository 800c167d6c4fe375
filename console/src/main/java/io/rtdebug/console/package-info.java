/**
 * The console as the agent sees it. {@code Console} is the way in, and {@code ConsoleWiring} joins the packages below.
 * None of them knows the agent: they reach the program through {@code model.Debuggee}.
 */
package io.rtdebug.console;
