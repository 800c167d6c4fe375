/**
 * The console as the agent sees it. {@code Console} is the entry point, and {@code ConsoleWiring} connects the
 * subpackages. No subpackage depends on the agent: they reach the debugged program through {@code model.Debuggee}.
 */
package io.rtdebug.console;
