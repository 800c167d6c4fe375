package io.rtdebug.junit;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Opens the debugger's console where a JUnit 5 test fails, while the test's local variables still exist and before
 * {@code @AfterEach} runs. Put this annotation on a test class or method; the agent's option {@code catch=tests} does
 * the same for every test.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@ExtendWith(DebugOnFailureExtension.class)
public @interface DebugOnFailure {}
