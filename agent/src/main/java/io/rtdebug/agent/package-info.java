/**
 * Starts the agent and joins its parts. {@code Startup} is the way in, and {@code AgentWiring} creates every part. No
 * other package refers to this one.
 *
 * <p>Requests come from two sides: {@code AgentBridge} takes requests from <i>probes</i>, the calls that the agent
 * inserts into the program's classes, and {@code AgentDebuggee} takes requests from the console. A <i>feature</i> is a
 * package that listens to probes, such as {@code step}. The agent is <i>late</i> if it was loaded into a program that
 * was already running.
 */
package io.rtdebug.agent;
