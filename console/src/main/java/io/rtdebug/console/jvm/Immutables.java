package io.rtdebug.console.jvm;

import java.util.regex.Pattern;

/** Recognises immutable values and simple JDK containers, without running any of the program's code. */
public final class Immutables {
    /** Matches the JDK classes that are immutable, apart from internal caches. */
    private static final Pattern VALUES = Pattern.compile(
            "java\\.lang\\.(String|Integer|Long|Short|Byte|Double|Float|Boolean|Character|Class|Object)|java\\.math\\.(Big\\w+|MathContext|RoundingMode)"
                    + "|java\\.time\\.((?!Clock|InstantSource)\\w+|temporal\\.Chrono\\w+|format\\.DateTimeFormatter)"
                    + "|java\\.util\\.(UUID|Locale|Currency|regex\\.Pattern)|java\\.net\\.URI|java\\.io\\.File|sun\\.nio\\.(cs\\.[A-Z0-9_]+|fs\\.\\w+Path)");

    private static final Pattern CONTAINERS = Pattern.compile(
            "java\\.util\\.(ImmutableCollections\\$(List|Set|Map)(1|12|N)|Collections\\$(Singleton|Empty)(List|Set|Map)|Optional\\w*|KeyValueHolder)");

    private static final ClassValue<Boolean> IS_VALUE = matching(VALUES);
    private static final ClassValue<Boolean> IS_FIXED = matching(CONTAINERS);

    private static final Pattern PLAIN = Pattern.compile(
            "java\\.util\\.(concurrent\\.)?(ImmutableCollections\\$\\w+"
                    + "|Arrays\\$ArrayList|Collections\\$(Singleton|Empty)\\w+|KeyValueHolder|AbstractMap\\$Simple\\w+"
                    + "|(Linked|Identity|Concurrent|Weak)?Hash(Map|Set|table)(\\$(Node|Entry|MapEntry|TreeNode))?|Properties|EnumMap"
                    + "|Tree(Map|Set)(\\$Entry)?|ConcurrentSkipList(Map|Set)|(CopyOnWrite)?Array(List|Deque)|LinkedList|Optional)");

    private Immutables() {}

    private static ClassValue<Boolean> matching(Pattern names) {
        return new ClassValue<>() {
            @Override
            protected Boolean computeValue(Class<?> type) {
                return names.matcher(type.getName()).matches();
            }
        };
    }

    /** Returns whether the value is a JDK container that can be iterated without running any of the program's code. */
    public static boolean isPlainContainer(Object value) {
        return PLAIN.matcher(value.getClass().getName()).matches();
    }

    /** Returns whether the value is of an immutable JDK class that holds none of the program's objects. */
    public static boolean isValue(Object value) {
        return isValueClass(value.getClass());
    }

    public static boolean isValueClass(Class<?> type) {
        return IS_VALUE.get(type);
    }

    /** Returns whether the value is an immutable JDK container. The objects that it holds may still be mutable. */
    public static boolean isFixedContainer(Object value) {
        return IS_FIXED.get(value.getClass());
    }
}
