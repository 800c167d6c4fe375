/**
 * Compiles source as its project does. {@code ProjectCompiler} is the way in. The build tool is never run: its files are
 * read, and what they name is looked for in the tool's local cache.
 */
package io.rtdebug.agent.reload.build;
