package io.rtdebug.agent.classes;

import java.lang.reflect.Proxy;
import java.util.List;

/**
 * Recognises the proxy and mock classes that frameworks generate at run time. Their code source does not reveal them,
 * because it is the same as that of the class which they stand in for.
 */
public final class Proxies {
    private static final List<String> IN_NAME = List.of(
            "$$SpringCGLIB$$",
            "$$EnhancerBy",
            "$$FastClassBy",
            "$MockitoMock$",
            "$$$EasyMock",
            "$HibernateProxy",
            "$ByteBuddy$",
            "$auxiliary$",
            "_$$_jvst",
            "$$_Weld",
            "$$OwbNormalScopeProxy",
            "$Definition$Intercepted");

    private Proxies() {}

    /** Returns whether a class name, written with dots or slashes, is that of a framework's proxy or mock. */
    public static boolean isGenerated(String name) {
        if (name.indexOf('$') < 0) {
            return name.endsWith("_ClientProxy");
        }
        for (String mark : IN_NAME) {
            if (name.contains(mark)) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether a class is a framework's proxy or mock, or a dynamic proxy of the JDK. */
    public static boolean isProxy(Class<?> type) {
        return Proxy.isProxyClass(type) || isGenerated(type.getName());
    }
}
