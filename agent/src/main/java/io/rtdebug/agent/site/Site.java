package io.rtdebug.agent.site;

import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.console.model.Frame;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A place in a method's original code that a probe (code that the debugger inserts) reports from.
 *
 * @param id the number that the probe passes to identify this site
 * @param method the method's name and descriptor
 * @param instruction the instruction's index, from 0, in the method as it was before any probe was inserted
 */
public record Site(int id, ProbedClass owner, SiteKind kind, String method, int instruction, int line) {
    /** Returns the site for an id that {@code owner} has given out. */
    public static Site of(ProbedClass owner, int id) {
        return new Site(
                id,
                owner,
                owner.kind(id),
                owner.method(id),
                owner.instruction(id),
                owner.line(id) == 0 ? -1 : owner.line(id));
    }

    /**
     * Returns the sites that a method has so far.
     *
     * @param descriptor the method's descriptor, or an empty string for every method of that name
     */
    public static List<Site> allIn(ProbedClass owner, String methodName, String descriptor) {
        List<Site> sites = new ArrayList<>();
        for (int id : owner.siteIds(methodName + (descriptor.isEmpty() ? "(" : descriptor))) {
            sites.add(of(owner, id));
        }
        return sites;
    }

    /** Returns whether execution arrives at a line here, either at its start or by looping back into it. */
    public boolean entersLine() {
        return kind == SiteKind.LINE || kind == SiteKind.LOOP;
    }

    public String methodName() {
        return method.substring(0, method.indexOf('('));
    }

    public String methodDescriptor() {
        return method.substring(method.indexOf('('));
    }

    /** Returns whether this site is in the method that a frame is running. */
    public boolean isIn(Frame frame) {
        return method.startsWith(frame.methodName())
                && method.charAt(frame.methodName().length()) == '('
                && method.endsWith(frame.methodDescriptor())
                && owner.type() == frame.declaringClass();
    }

    /**
     * Returns the variables that this site's probe passes to the debugger, or null if the site has never had a probe
     * that passes variables.
     */
    public @Nullable VariableLayout layout() {
        return owner.layout(id);
    }

    // equals and hashCode are written by hand, since linking a record's generated methods would add 25 ms to every
    // start-up with a breakpoint.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Site site && id == site.id && owner == site.owner;
    }

    @Override
    public int hashCode() {
        return id;
    }
}
