package io.rtdebug.agent.site;

import io.rtdebug.agent.code.VariableLayout;
import io.rtdebug.console.model.Frame;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A place in a method's original code that a probe reports from.
 *
 * @param id the operand by which the probe names it
 * @param method name and descriptor
 * @param instruction counted from 0 in the method as it was before any probe went in
 */
public record Site(int id, ProbedClass owner, SiteKind kind, String method, int instruction, int line) {
    /** The site of an id that a class has given out. */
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
     * The sites that a method has so far.
     *
     * @param descriptor empty for every method of that name
     */
    public static List<Site> allIn(ProbedClass owner, String methodName, String descriptor) {
        List<Site> sites = new ArrayList<>();
        for (int id : owner.siteIds(methodName + (descriptor.isEmpty() ? "(" : descriptor))) {
            sites.add(of(owner, id));
        }
        return sites;
    }

    /** Whether control comes to a line here. */
    public boolean entersLine() {
        return kind == SiteKind.LINE || kind == SiteKind.LOOP;
    }

    public String methodName() {
        return method.substring(0, method.indexOf('('));
    }

    public String methodDescriptor() {
        return method.substring(method.indexOf('('));
    }

    /** Whether it is in the method that a frame runs. */
    public boolean isIn(Frame frame) {
        return method.startsWith(frame.methodName())
                && method.charAt(frame.methodName().length()) == '('
                && method.endsWith(frame.methodDescriptor())
                && owner.type() == frame.declaringClass();
    }

    /** The variables that the site's full probe spills; null if it never had one. */
    public @Nullable VariableLayout layout() {
        return owner.layout(id);
    }

    // Written out, since linking a record's own would add 25 ms to every start-up with a breakpoint.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Site site && id == site.id && owner == site.owner;
    }

    @Override
    public int hashCode() {
        return id;
    }
}
