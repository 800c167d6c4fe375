package io.rtdebug.console.model;

import java.util.List;

/**
 * What came of a reload.
 *
 * @param files the names of those that were taken
 * @param notes what else was done, and what reflection does not see
 * @param warnings each thing that now differs from a fresh start
 */
public record Reloaded(List<String> files, List<String> notes, List<String> warnings) {}
