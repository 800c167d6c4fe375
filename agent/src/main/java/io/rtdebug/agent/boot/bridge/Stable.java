package io.rtdebug.agent.boot.bridge;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets the JIT treat a field, or an element of an array field, as a constant once it is not zero or null. The build
 * renames this to the JDK's own internal annotation.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
@interface Stable {}
