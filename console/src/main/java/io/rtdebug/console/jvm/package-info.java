/**
 * Works with the JVM's objects and threads without disturbing the program: private members, interrupt flags, daemon
 * threads, and maps that keep nothing alive.
 */
package io.rtdebug.console.jvm;
