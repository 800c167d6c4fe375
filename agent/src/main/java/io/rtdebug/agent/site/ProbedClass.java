package io.rtdebug.agent.site;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.agent.code.ClassCode;
import io.rtdebug.agent.code.VariableLayout;
import java.lang.ref.WeakReference;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * One version of a class's bytes, and its <i>sites</i>: the places that probes (code that the debugger inserts) report
 * from. A site keeps its id through every retransformation, since running frames keep their old probes. This object
 * holds nothing that would keep the class from being unloaded.
 *
 * <p>A <i>mark</i> is a probe that only reports that a line starts. A <i>full probe</i> also passes the local variables
 * to the debugger, and writes back any that were assigned. A <i>sparse</i> method has full probes on only some lines. A
 * <i>trap</i> is an exception handler that reports the local variables when an instruction throws.
 */
public final class ProbedClass {
    static final int ORDINAL_BITS = 15;
    static final int ORDINAL_MASK = (1 << ORDINAL_BITS) - 1;
    /** Returned in place of an id when the class has too many sites. */
    public static final int NO_SITE = -1;

    private static final byte[] NO_INTEREST = {};

    private final int index;
    private final String name;
    private final @Nullable String fileName;
    private final WeakReference<ClassLoader> loader;
    public final long checksum;

    // The sites are kept in parallel arrays to save memory, because every line of the user's own code is a site.
    private String[] methods = new String[16];
    private int[] places = new int[16];
    private char[] lines = new char[16];
    private int count;
    /**
     * Site ids by method and then by place. A place is an instruction's index and a site kind, packed into one int. The
     * map is built on first use.
     */
    private @Nullable Map<String, Map<Integer, Integer>> known;

    private final Map<Integer, VariableLayout> layouts = new ConcurrentHashMap<>();

    // The next four collections combine the facts from every transformation of the class so far, since a stack frame
    // does not show which version of the probes it runs.
    private final Set<String> withoutEnvelope = new HashSet<>(0);
    private final Set<String> untouched = new HashSet<>(0);
    private final Map<String, BitSet> assignableCalls = new HashMap<>(0);
    private final Map<String, BitSet> linesBeforeGaps = new HashMap<>(0);

    /**
     * The names of the methods that the latest transformation left without traps, or null if the class has no traps.
     */
    public volatile @Nullable Set<String> withoutTraps;

    /**
     * For each method that the latest transformation left without the probes that a breakpoint needs, the reason. Null
     * until the class has been given probes.
     */
    private volatile @Nullable Map<String, String> refusals;
    /**
     * Whether some method was left without marks so that the JIT can inline the method. The marks are added once a stop
     * is expected.
     */
    public volatile boolean awaitsMarks;

    private volatile byte[] interest = NO_INTEREST;
    private volatile @Nullable WeakReference<Class<?>> type;
    private volatile byte @Nullable [] bytes;
    private volatile @Nullable ClassCode code;
    private final NameSource names;
    private final boolean isJdk;

    /** Where the class was loaded from. This copy has no class loader, so that it does not keep the loader alive. */
    private volatile @Nullable ProtectionDomain origin;

    /** Supplies the variable names of a class that was compiled without {@code -g}. */
    public interface NameSource {
        /**
         * Returns the class as compiled from its source with {@code -g}, or null if the source is not found or does not
         * compile. The source that is found may differ from the source that the class was built from.
         *
         * @param version the class file's major version
         */
        byte @Nullable [] compileWithNames(ProbedClass type, int version);
    }

    public ProbedClass(
            int index,
            ClassLoader loader,
            String name,
            @Nullable String fileName,
            long checksum,
            NameSource names,
            boolean isJdk) {
        this.isJdk = isJdk;
        this.names = names;
        this.index = index;
        this.loader = new WeakReference<>(loader);
        this.name = name;
        this.fileName = fileName;
        this.checksum = checksum;
    }

    /** Returns the internal name, such as {@code a/B$C}. */
    public String name() {
        return name;
    }

    public @Nullable String fileName() {
        return fileName;
    }

    /** Returns the class loader, or null once the class has been unloaded. */
    public @Nullable ClassLoader loader() {
        return loader.get();
    }

    public boolean isJdk() {
        return isJdk;
    }

    public boolean describes(Class<?> type) {
        return ClassOrigins.orPlatform(type.getClassLoader()) == loader()
                && type.getName().replace('.', '/').equals(name);
    }

    /** Returns the loaded class. Call this only after the JVM has defined the class. */
    public Class<?> type() {
        WeakReference<Class<?>> cached = type;
        Class<?> found = cached == null ? null : cached.get();
        if (found == null) {
            try {
                found = Class.forName(name.replace('/', '.'), false, loader());
            } catch (ClassNotFoundException e) {
                throw new IllegalStateException(name + " is not loaded", e);
            }
            type = new WeakReference<>(found);
        }
        return found;
    }

    /** Returns the id of a site, adding the site if it is new. Returns {@link #NO_SITE} if there is no room for it. */
    public synchronized int siteId(SiteKind kind, String method, int instruction, int line) {
        int place = instruction << Byte.SIZE | kind.ordinal();
        if (known == null) {
            known = new HashMap<>();
            for (int ordinal = 0; ordinal < count; ordinal++) {
                sitesIn(known, methods[ordinal]).put(places[ordinal], id(ordinal));
            }
        }

        Map<Integer, Integer> sites = sitesIn(known, method);
        Integer id = sites.get(place);
        if (id == null) {
            id = append(method, place, line);
            sites.put(place, id);
        }
        return id;
    }

    private static Map<Integer, Integer> sitesIn(Map<String, Map<Integer, Integer>> known, String method) {
        Map<Integer, Integer> sites = known.get(method);
        if (sites == null) {
            sites = new HashMap<>();
            known.put(method, sites);
        }
        return sites;
    }

    /**
     * Like {@link #siteId}, but skips the search for an existing site while the class gets its marks for the first
     * time.
     *
     * @param first whether the class had no sites when this transformation began
     */
    public synchronized int markId(boolean first, SiteKind kind, String method, int instruction, int line) {
        return first && known == null
                ? append(method, instruction << Byte.SIZE | kind.ordinal(), line)
                : siteId(kind, method, instruction, line);
    }

    private int append(String method, int place, int line) {
        if (count > ORDINAL_MASK) {
            return NO_SITE;
        }
        if (count == places.length) {
            methods = Arrays.copyOf(methods, count * 2);
            places = Arrays.copyOf(places, count * 2);
            lines = Arrays.copyOf(lines, count * 2);
        }
        methods[count] = method;
        places[count] = place;
        lines[count] = (char) Math.max(line, 0);
        return id(count++);
    }

    private int id(int ordinal) {
        return index << ORDINAL_BITS | ordinal;
    }

    synchronized SiteKind kind(int id) {
        return SiteKind.values()[places[id & ORDINAL_MASK] & 0xFF];
    }

    synchronized String method(int id) {
        return methods[id & ORDINAL_MASK];
    }

    synchronized int instruction(int id) {
        return places[id & ORDINAL_MASK] >>> Byte.SIZE;
    }

    synchronized int line(int id) {
        return lines[id & ORDINAL_MASK];
    }

    /** Returns the ids of the sites in the methods whose name and descriptor start with {@code prefix}. */
    synchronized List<Integer> siteIds(String prefix) {
        List<Integer> ids = new ArrayList<>();
        for (int ordinal = 0; ordinal < count; ordinal++) {
            if (methods[ordinal].startsWith(prefix)) {
                ids.add(id(ordinal));
            }
        }
        return ids;
    }

    public synchronized boolean hasSites() {
        return count > 0;
    }

    public synchronized void noteWithoutEnvelope(String method) {
        withoutEnvelope.add(method);
    }

    /**
     * Returns whether a method has always had its envelope, the code around it that the {@code retry} and
     * {@code return} commands need. Returns false if the method was ever so large that it got only its breakpoints'
     * probes.
     */
    public synchronized boolean isEnveloped(String method) {
        return !withoutEnvelope.contains(method);
    }

    /** Returns whether the latest transformation gave traps to every method with the given name. */
    public boolean hasTrapsInAll(String methodName) {
        Set<String> lacking = withoutTraps;
        return lacking != null && !lacking.contains(methodName);
    }

    /**
     * Notes that the class has been given probes.
     *
     * @param refused for each method that was left without the probes that a breakpoint needs, the reason
     */
    public void noteWoven(Map<String, String> refused) {
        refusals = Map.copyOf(refused);
    }

    /** Returns whether the JVM has been given this class with probes in it. */
    boolean isWoven() {
        return refusals != null;
    }

    /** Returns the reason why a breakpoint in a method cannot stop, or null if it can. */
    public @Nullable String whyRefused(String method) {
        Map<String, String> refused = refusals;
        return refused == null ? null : refused.get(method);
    }

    public synchronized void noteUntouched(String method) {
        untouched.add(method);
    }

    /**
     * Returns whether a method with marks also gets a canary: one extra local variable slot, by which a stack frame
     * that runs code with marks can be told from a stack frame that does not. A method gets a canary if it has any
     * variable but {@code this}, or was ever left without probes.
     */
    public synchronized boolean marksAddASlot(String method, boolean isStatic, int slots) {
        return slots > (isStatic ? 0 : 1) || untouched.contains(method);
    }

    /**
     * Notes the calls during which a frame of a sparse method can have its variables assigned.
     *
     * @param calls the indexes of the calls that are followed by the full probes needed to write an assignment back
     */
    public synchronized void noteAssignableCalls(String method, BitSet calls) {
        assignableCalls.putIfAbsent(method, calls);
        Objects.requireNonNull(assignableCalls.get(method)).and(calls);
    }

    /**
     * Returns whether a frame of a sparse method can have its variables assigned while it waits at a call, whichever
     * version of the probes the frame runs.
     */
    public synchronized boolean isAssignableDuring(String method, int call) {
        BitSet calls = assignableCalls.get(method);
        return calls != null && calls.get(call);
    }

    public synchronized void noteLinesBeforeGaps(String method, BitSet lines) {
        linesBeforeGaps.putIfAbsent(method, lines);
        Objects.requireNonNull(linesBeforeGaps.get(method)).or(lines);
    }

    /**
     * Returns whether a step from the given line could miss the next line, because some version of the method had no
     * room for all its marks.
     */
    public synchronized boolean mayLackMarksAfter(String method, int line) {
        BitSet lines = linesBeforeGaps.get(method);
        return lines != null && line > 0 && lines.get(line);
    }

    @Nullable
    VariableLayout layout(int id) {
        return layouts.get(id);
    }

    public void setLayout(int id, VariableLayout layout) {
        layouts.put(id, layout);
    }

    /**
     * Returns the bits that {@link #setInterest} has set for the site, which say whether the debugger wants to hear
     * from that site.
     */
    int interest(int id) {
        byte[] bits = interest;
        int ordinal = id & ORDINAL_MASK;
        return ordinal < bits.length ? bits[ordinal] : 0;
    }

    public synchronized void setInterest(int id, int bit, boolean on) {
        byte[] bits = interest.length == count ? interest : Arrays.copyOf(interest, count);
        int ordinal = id & ORDINAL_MASK;
        bits[ordinal] = (byte) (on ? bits[ordinal] | bit : bits[ordinal] & ~bit);
        interest = bits;
    }

    public void keep(byte[] original, @Nullable ProtectionDomain domain) {
        bytes = original;
        origin = domain == null || origin != null ? origin : new ProtectionDomain(domain.getCodeSource(), null);
    }

    /**
     * Returns where the class was loaded from, or null if that is unknown or the class's {@link #bytes} were not kept.
     */
    public @Nullable ProtectionDomain origin() {
        return origin;
    }

    /**
     * Returns the class file as it was before probes were inserted. Returns null unless the class has been
     * retransformed or given full probes.
     */
    public byte @Nullable [] bytes() {
        return bytes;
    }

    /** Returns {@link #bytes} parsed, or null if the bytes were not kept. */
    public @Nullable ClassCode code() {
        byte[] original = bytes;
        if (code == null && original != null) {
            ClassCode parsed = new ClassCode(original, new IntFunction<>() {
                // Not a lambda, since this runs during premain, where linking a lambda would slow the start-up.
                @Override
                public byte @Nullable [] apply(int version) {
                    return names.compileWithNames(ProbedClass.this, version);
                }
            });
            synchronized (this) {
                code = code == null ? parsed : code;
            }
        }
        return code;
    }
}
