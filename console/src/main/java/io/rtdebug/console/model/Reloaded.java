package io.rtdebug.console.model;

import java.util.List;

/**
 * The outcome of a reload, which recompiles source files and hot swaps their classes.
 *
 * @param files the names of the files that were reloaded
 * @param notes messages about what the reload did besides swapping the classes, and about changes that Java reflection
 *     does not see
 * @param warnings a message for each way in which the program now differs from a fresh start of the new code
 */
public record Reloaded(List<String> files, List<String> notes, List<String> warnings) {}
