/**
 * Runs edited code: {@code Reloader} is the way in for {@code reload}, and {@code Restart} for {@code restart}.
 *
 * <p>To <i>reconcile</i> a new class is to make its members match those of the loaded one, as the JVM demands. A
 * <i>companion</i> is a new class that holds the methods which do not fit.
 */
package io.rtdebug.agent.reload;
