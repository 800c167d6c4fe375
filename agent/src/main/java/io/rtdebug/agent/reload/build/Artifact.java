package io.rtdebug.agent.reload.build;

/** A library's Maven coordinates. The version is empty if the build sets it in a place that rtdebug does not read. */
record Artifact(String group, String name, String version) {}
