package io.rtdebug.agent.weave;

import io.rtdebug.agent.classes.ClassSummary;
import java.util.List;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.MethodNode;

/** The part that a method plays in a JUnit or TestNG test, judging by the names of its annotations. */
public enum TestRole {
    NONE,
    SET_UP,
    TEST;

    private static final List<String> TESTS = List.of(
            "Lorg/junit/Test;",
            "Lorg/junit/jupiter/api/Test;",
            "Lorg/junit/jupiter/params/ParameterizedTest;",
            "Lorg/junit/jupiter/api/RepeatedTest;",
            "Lorg/testng/annotations/Test;");

    public static boolean hasTests(ClassSummary summary) {
        for (String annotation : TESTS) {
            if (summary.mentions(annotation)) {
                return true;
            }
        }
        return false;
    }

    /**
     * @param inTestClass whether {@link #hasTests} is true of the method's class, whose constructors and static
     *     initialiser then count as set-up
     */
    public static TestRole of(MethodNode method, boolean inTestClass) {
        for (AnnotationNode annotation :
                method.visibleAnnotations == null ? List.<AnnotationNode>of() : method.visibleAnnotations) {
            String name = annotation.desc.substring(annotation.desc.lastIndexOf('/') + 1);
            if (name.endsWith("Test;") && !name.startsWith("Before") && !name.startsWith("After")) {
                return TEST;
            }
            if (name.startsWith("Before")
                    && (annotation.desc.startsWith("Lorg/junit/") || annotation.desc.startsWith("Lorg/testng/"))) {
                return SET_UP;
            }
        }
        return inTestClass && method.name.startsWith("<") ? SET_UP : NONE;
    }
}
