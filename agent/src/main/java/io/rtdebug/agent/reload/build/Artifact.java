package io.rtdebug.agent.reload.build;

/** A library's coordinates. The version is empty where the build leaves it to something that we do not read. */
record Artifact(String group, String name, String version) {}
