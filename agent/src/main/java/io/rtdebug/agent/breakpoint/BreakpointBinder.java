package io.rtdebug.agent.breakpoint;

import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.ControlFlow;
import io.rtdebug.agent.code.MethodCode;
import io.rtdebug.agent.output.LazyConsole;
import io.rtdebug.agent.output.Output;
import io.rtdebug.agent.site.JdkLimits;
import io.rtdebug.agent.site.ProbedClass;
import io.rtdebug.agent.site.Site;
import io.rtdebug.agent.site.SiteKind;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.reload.EditedClass;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.source.SourceFile;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Binds a breakpoint in a class, that is, finds its sites: the places in the bytecode where injected code will call the
 * debugger. A breakpoint on a line without code is moved to the next line that has some.
 */
public final class BreakpointBinder {
    private final LazyConsole console;
    private final Output output;

    public BreakpointBinder(LazyConsole console, Output output) {
        this.console = console;
        this.output = output;
    }

    List<Site> sites(Breakpoint breakpoint, ProbedClass probed, @Nullable ProtectionDomain domain) {
        ClassCode code = Objects.requireNonNull(probed.code());
        if (breakpoint.location instanceof Location.Field field) {
            List<Site> writes = FieldWrites.sites(breakpoint, field, probed);
            for (Site write : writes) {
                if (write.layout() == null) {
                    breakpoint.newlyProbed.add(probed.name().replace('/', '.') + "." + write.methodName());
                }
            }
            return writes;
        }
        breakpoint.sawClass = true;
        List<MethodCode> methods = new ArrayList<>();
        for (MethodCode method : code.methods()) {
            if (takesBreakpoints(method, probed)) {
                methods.add(method);
            }
        }
        if (breakpoint.location instanceof Location.MethodEntry entry) {
            return entries(methodName(entry), probed, methods);
        }
        if (breakpoint.location instanceof Location.Load) {
            // Adding a static initialiser would change the class. So if the class has no static initialiser, stop at
            // the first call of any of its methods, which is the first sign that the class is in use.
            boolean hasInitialiser = code.method("<clinit>()V") != null;
            return entries(hasInitialiser ? "<clinit>" : null, probed, methods);
        }
        int line = lineOf(breakpoint.location);
        List<Site> sites = lineSites(line, probed, methods);
        boolean hasLines = false;
        for (MethodCode method : code.methods()) {
            hasLines |= method.firstLine() > 0;
        }
        breakpoint.sawLineNumbers |= hasLines;
        boolean isBoundElsewhere = false;
        for (Site bound : breakpoint.sites) {
            // A site in this same class does not count, because such a site dates from before the class was
            // hot-swapped.
            isBoundElsewhere |= !bound.owner().name().equals(probed.name());
        }
        if (!sites.isEmpty()
                || !hasLines
                || isBoundElsewhere
                || isRetired(probed)
                || (probed.isJdk() && breakpoint.jdkUse == Breakpoint.JdkUse.GUESSED)) {
            return sites;
        }
        int moved = move(line, probed, code, domain);
        if (moved == line || moved == LineMover.NONE) {
            return sites;
        }
        breakpoint.location = atLine(breakpoint.location, moved);
        output.notice(breakpoint.title() + " moved to line " + moved + ", the next with code");
        return lineSites(moved, probed, methods);
    }

    /**
     * Returns the sites of a method's entry, or else of a line, in a version of a class that has been replaced. Methods
     * that the newest source no longer has are included.
     */
    static List<Site> formerSites(Location location, int line, ProbedClass version) {
        List<MethodCode> methods = Objects.requireNonNull(version.code()).methods().stream()
                .filter(it -> !it.isGenerated())
                .toList();
        return location instanceof Location.MethodEntry entry
                ? entries(methodName(entry), version, methods)
                : lineSites(line, version, methods);
    }

    private static String methodName(Location.MethodEntry entry) {
        boolean constructor = ("." + entry.className().replace('$', '.')).endsWith("." + entry.method())
                || entry.method().equals("new");
        return constructor ? "<init>" : entry.method();
    }

    private static boolean isRetired(ProbedClass probed) {
        EditedClass edited = Edits.of(probed.loader(), Edits.hostName(probed.name()));
        return edited != null && edited.isRetired();
    }

    /** Returns the location's line, or -1 if it has none, as for a method's entry. */
    static int lineOf(Location location) {
        if (location instanceof Location.FileLine file) {
            return file.line();
        }
        return location instanceof Location.ClassLine line ? line.line() : -1;
    }

    static Location atLine(Location location, int line) {
        return location instanceof Location.FileLine file
                ? new Location.FileLine(file.path(), line)
                : new Location.ClassLine(location.className(), line);
    }

    private int move(int line, ProbedClass probed, ClassCode code, @Nullable ProtectionDomain domain) {
        LineMover mover = new LineMover(code, probed.loader());
        String fileName = probed.fileName();
        SourceFile source = mover.needsSource(line) && fileName != null && fileName.endsWith(".java")
                ? console.get().sources().of(probed.name(), fileName, domain)
                : null;
        return mover.move(line, source == null ? null : source.outline());
    }

    private static List<Site> lineSites(int line, ProbedClass probed, List<MethodCode> methods) {
        List<Site> sites = new ArrayList<>();
        for (MethodCode method : methods) {
            if (method.hasLine(line)) {
                for (int index : new ControlFlow(method).arrivals(line)) {
                    add(sites, probed, probed.siteId(SiteKind.LINE, method.key(), index, line));
                }
            }
        }
        return sites;
    }

    /** Returns the entry sites of the methods with the given name, or of every method if the name is null. */
    private static List<Site> entries(@Nullable String name, ProbedClass probed, List<MethodCode> methods) {
        List<Site> sites = new ArrayList<>();
        for (MethodCode method : methods) {
            boolean isNamed = name == null
                    || method.name().equals(name)
                    || (name.equals("<init>") && method.name().equals(Edits.CONSTRUCTOR));
            if (isNamed) {
                add(sites, probed, probed.siteId(SiteKind.ENTRY, method.key(), 0, method.firstLine()));
            }
        }
        return sites;
    }

    private static boolean takesBreakpoints(MethodCode method, ProbedClass probed) {
        return !method.isGenerated()
                && !(probed.isJdk() && JdkLimits.whyNoProbes(probed.name(), method.name()) != null)
                && !Edits.isLeftOver(probed.loader(), probed.name(), method.node());
    }

    private static void add(List<Site> sites, ProbedClass probed, int id) {
        if (id != ProbedClass.NO_SITE) {
            sites.add(Site.of(probed, id));
        }
    }
}
