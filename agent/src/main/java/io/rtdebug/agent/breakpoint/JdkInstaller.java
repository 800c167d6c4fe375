package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.frame.FramePositions;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.JdkLimits;
import io.rtdebug.agent.transform.LoadedClasses;
import io.rtdebug.console.complete.ClassIndex;
import io.rtdebug.console.error.Refusal;
import io.rtdebug.console.jvm.PrivateAccess;
import io.rtdebug.console.model.Location;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** Installs a breakpoint in the JDK's classes, if its location names one of them. */
final class JdkInstaller {
    private final LoadedClasses classes;
    private final Output output;

    JdkInstaller(LoadedClasses classes, Output output) {
        this.classes = classes;
        this.output = output;
    }

    /**
     * Installs the breakpoint in the JDK class that its location names, and returns whether the class has a place for
     * it. Returns false if the breakpoint may be meant for a class of the program that is not loaded yet.
     *
     * @throws Refusal if the location is in the JDK, but the breakpoint cannot be set there
     */
    boolean install(Breakpoint breakpoint) {
        Location location = breakpoint.location;
        Class<?> type = JdkClasses.named(location);
        boolean isSure = JdkClasses.qualified(location) != null;
        if (type == null || (!isSure && programHasClassNamedLike(type))) {
            return false;
        }
        String method = location instanceof Location.MethodEntry entry ? entry.method() : "";
        String limit = JdkLimits.whyNoProbes(ClassOrigins.internalName(type), method);
        List<Method> overloads = Arrays.stream(type.getDeclaredMethods())
                .filter(it -> it.getName().equals(method))
                .toList();
        List<Method> natives = overloads.stream()
                .filter(it -> Modifier.isNative(it.getModifiers()))
                .toList();
        if (limit == null && !overloads.isEmpty() && natives.equals(overloads)) {
            limit = "it is native";
        }
        if (!overloads.isEmpty() && overloads.stream().allMatch(it -> Modifier.isAbstract(it.getModifiers()))) {
            throw new Refusal("cannot stop in " + type.getName() + "." + method
                    + ": it is abstract; name a class that implements it");
        }
        if (limit != null) {
            throw new Refusal("cannot stop in " + type.getName() + (method.isEmpty() ? "" : "." + method) + ": " + limit
                    + "; stop at the line that calls it");
        }
        if (location instanceof Location.Load && PrivateAccess.isInitialised(type)) {
            throw new Refusal("cannot stop at " + location + ": that class is initialised already");
        }
        breakpoint.jdkUse = isSure ? Breakpoint.JdkUse.MEANT : Breakpoint.JdkUse.GUESSED;
        boolean isInOneClass = location instanceof Location.MethodEntry || location instanceof Location.Load;
        List<Class<?>> owners = (isInOneClass ? List.<Class<?>>of(type) : List.<Class<?>>of(type.getNestMembers()))
                .stream().filter(classes::admit).toList();
        String failure =
                classes.retransform(owners).values().stream().findFirst().orElse(null);
        if (failure != null || (isSure && breakpoint.sites.isEmpty())) {
            throw new Refusal("cannot stop at " + location + ": "
                    + (failure != null ? "the JVM refused: " + failure : breakpoint.whyUnbound()));
        }
        if (breakpoint.sites.stream()
                .anyMatch(site ->
                        JdkLimits.isIntrinsic(FramePositions.known(site).get(0).code()))) {
            output.warning("the JVM has its own version of " + location
                    + " for compiled code, so calls from hot code may not stop");
        }
        natives.forEach(
                it -> output.warning("'" + it + "' has no Java code, so only the other methods of that name stop"));
        return !breakpoint.sites.isEmpty();
    }

    private boolean programHasClassNamedLike(Class<?> type) {
        String suffix = "." + type.getNestHost().getSimpleName();
        ClassLoader loader = Objects.requireNonNullElse(
                Thread.currentThread().getContextClassLoader(), ClassLoader.getSystemClassLoader());
        return new ClassIndex(classes).applicationClasses(loader).anyMatch(it -> ("." + it).endsWith(suffix));
    }
}
