/**
 * Works out who a class belongs to, and reads class files without loading classes. {@code ClassOrigins} tells the
 * JDK's, the debugger's and the user's classes apart. The user's <i>own</i> classes are those that are loaded from
 * folders, or from jars that the build has just made.
 */
package io.rtdebug.agent.classes;
