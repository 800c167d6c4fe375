package io.rtdebug.console.eval.scope;

import io.rtdebug.console.eval.types.ConsoleClass;
import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.model.Frame;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MutableCallSite;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodNode;

/**
 * The variables, methods, types and imports that have been declared at the console. Only one thread declares, but any
 * thread may read.
 */
public final class Declarations {
    private final Map<String, ConsoleVariable> variables = Collections.synchronizedMap(new LinkedHashMap<>());
    private final Map<String, ConsoleMethod> methods = new ConcurrentSkipListMap<>();
    private final Map<String, String> types = new ConcurrentSkipListMap<>();
    private final Map<String, ConsoleClass> classes = new ConcurrentHashMap<>();
    private final List<String> imports = new CopyOnWriteArrayList<>();
    private WeakIdentityMap<Frame, Map<String, ConsoleVariable>> blankLocals = new WeakIdentityMap<>();
    private volatile String packageName = "";
    private int results;

    /**
     * A method declared at the console.
     *
     * @param body the method's code. A redeclaration changes the target of this call site, so that methods which call
     *     this method use the new code.
     * @param host the generated class that holds the newest code
     */
    public record ConsoleMethod(MethodNode header, MutableCallSite body, Class<?> host) {}

    /** Returns a copy for trial compilations. Nothing that is declared in the copy changes the original. */
    public Declarations copy() {
        Declarations copy = new Declarations();
        variables().forEach(it -> copy.variables.put(it.name(), it.copy()));
        methods.forEach((key, it) -> copy.methods.put(
                key,
                new ConsoleMethod(it.header(), new MutableCallSite(it.body().getTarget()), it.host())));
        copy.types.putAll(types);
        copy.classes.putAll(classes);
        copy.imports.addAll(imports);
        copy.packageName = packageName;
        copy.results = results;
        copy.blankLocals = blankLocals;
        return copy;
    }

    public @Nullable ConsoleVariable variable(String name) {
        return variables.get(name);
    }

    /**
     * Returns the stand-ins, by name, for the locals of a frame that have not been assigned yet. Java lets the program
     * read a local only after assigning it, so a value that the user gives to such a local is needed only until the
     * program resumes. The stand-in holds that value.
     */
    public Map<String, ConsoleVariable> blankLocals(Frame frame) {
        return blankLocals.computeIfAbsent(frame, ConcurrentHashMap::new);
    }

    public List<ConsoleVariable> variables() {
        synchronized (variables) {
            return List.copyOf(variables.values());
        }
    }

    public void declare(String name, JavaType type, @Nullable Object value) {
        declare(new ConsoleVariable(name, type, value));
    }

    /**
     * Declares a variable. If a variable of the same name and type already exists, this method assigns that variable
     * instead, so that code which already uses it sees the new value.
     */
    public void declare(ConsoleVariable variable) {
        ConsoleVariable old = variables.get(variable.name());
        if (old != null && old.hasTypeOf(variable)) {
            old.assign(variable.value());
        } else {
            variables.put(variable.name(), variable);
        }
    }

    public String nextResultName() {
        return "$" + ++results;
    }

    public Collection<ConsoleMethod> methods() {
        return methods.values();
    }

    /** Returns a method's name followed by its parameter descriptors. A method replaces another with the same key. */
    public static String key(String name, String descriptor) {
        return name + descriptor.substring(0, descriptor.indexOf(')') + 1);
    }

    public @Nullable ConsoleMethod method(String name, String descriptor) {
        return methods.get(key(name, descriptor));
    }

    public void declare(MethodNode header, MethodHandle body, Class<?> host) {
        ConsoleMethod old = method(header.name, header.desc);
        boolean follows = old != null && old.header().desc.equals(header.desc);
        MutableCallSite site = old != null && follows ? old.body() : new MutableCallSite(body.type());
        site.setTarget(body.asType(site.type()));
        methods.put(key(header.name, header.desc), new ConsoleMethod(header, site, host));
    }

    /**
     * Returns the declared types, as a map from simple name to logical name. A logical name is the internal name by
     * which the compiler knows a class that was compiled at the console.
     */
    public Map<String, String> types() {
        return types;
    }

    /**
     * Returns the classes compiled at the console, keyed by logical name. They are the declared types, and any other
     * classes that a variable's type may mention.
     */
    public Map<String, ConsoleClass> classes() {
        return classes;
    }

    /** Returns the imports, oldest first, each as it is written after the keyword {@code import}. */
    public List<String> imports() {
        return imports;
    }

    public void addImport(String name) {
        imports.remove(name);
        imports.add(name);
        types.remove(name.substring(name.lastIndexOf('.') + 1));
    }

    /** Returns the package chosen with the {@code package} command, or an empty string if none has been chosen. */
    public String packageName() {
        return packageName;
    }

    public void setPackageName(String name) {
        packageName = name;
    }
}
