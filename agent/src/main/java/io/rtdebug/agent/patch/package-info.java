/**
 * Makes a few fixed edits to other people's classes: the JDK's exceptions and source launcher, ECJ, the test frameworks
 * and Mockito. Unlike probes, these edits do not depend on where the user wants to stop.
 */
package io.rtdebug.agent.patch;
