/** Carries out {@code RuntimeDebugger.run}, {@code eval} and {@code tryEval}. {@code ApiCalls} is the way in. */
package io.rtdebug.agent.api;
