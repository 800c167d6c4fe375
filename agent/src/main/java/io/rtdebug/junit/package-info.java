/** Opens the console where a JUnit 5 test fails. The way in is {@link io.rtdebug.junit.DebugOnFailure}. */
package io.rtdebug.junit;
