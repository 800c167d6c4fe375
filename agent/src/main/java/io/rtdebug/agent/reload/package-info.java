/**
 * Runs edited code: {@code Reloader} is the way in for {@code reload}, and {@code Restart} for {@code restart}. A reload
 * finds the files that have changed, has {@code build} compile them, has {@code match} compare them with what runs, and has
 * {@code fit} swap them in.
 *
 * <p>A <i>target</i> is the loader and place that a file's classes belong to. A <i>dependent</i> is a file that has not
 * changed, but may compile to other code now that another has.
 */
package io.rtdebug.agent.reload;
