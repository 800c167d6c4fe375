/**
 * Analyses what a method does, without changing it: its lines, its control flow, its variables, and the types that the
 * JVM's verifier has at each instruction. Start with {@code ClassCode} and {@code MethodCode}. An <i>index</i> is the
 * position of an instruction in the original method, counted from 0.
 */
package io.rtdebug.agent.code;
