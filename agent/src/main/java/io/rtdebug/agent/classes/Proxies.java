package io.rtdebug.agent.classes;

import java.lang.reflect.Proxy;
import java.util.List;

/** Tells the proxies and mocks that frameworks make at run time. They seem to come from where the class they stand for does. */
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

    /** @param name with dots or slashes */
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

    /** The JDK's too. */
    public static boolean isProxy(Class<?> type) {
        return Proxy.isProxyClass(type) || isGenerated(type.getName());
    }
}
