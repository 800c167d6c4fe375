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
 * One version of a class's bytes, and the sites in it. A site keeps its id through every retransformation, since frames
 * that are running keep their old probes. Holds nothing that would keep the class from being unloaded.
 */
public final class ProbedClass {
    static final int ORDINAL_BITS = 15;
    static final int ORDINAL_MASK = (1 << ORDINAL_BITS) - 1;
    /** Given in place of an id when the class has too many sites. */
    public static final int NO_SITE = -1;

    private static final byte[] NO_INTEREST = {};

    private final int index;
    private final String name;
    private final @Nullable String fileName;
    private final WeakReference<ClassLoader> loader;
    public final long checksum;

    // Parallel arrays, because every line of the user's own code is a site.
    private String[] methods = new String[16];
    private int[] places = new int[16];
    private char[] lines = new char[16];
    private int count;
    /** By method and place. */
    private @Nullable Map<String, Map<Integer, Integer>> known;

    private final Map<Integer, VariableLayout> layouts = new ConcurrentHashMap<>();

    // What has ever been true of a method, since a frame does not tell which version it runs.
    private final Set<String> withoutEnvelope = new HashSet<>(0);
    private final Set<String> untouched = new HashSet<>(0);
    private final Map<String, BitSet> assignableCalls = new HashMap<>(0);
    private final Map<String, BitSet> linesBeforeGaps = new HashMap<>(0);

    /** The names of the methods that lack traps in the newest version; null if all do. */
    public volatile @Nullable Set<String> withoutTraps;

    /** By method, why the newest version lacks the probes that a breakpoint needs. Null while the class is unchanged. */
    private volatile @Nullable Map<String, String> refusals;
    /** Whether some method has had its marks held back. */
    public volatile boolean awaitsMarks;

    private volatile byte[] interest = NO_INTEREST;
    private volatile @Nullable WeakReference<Class<?>> type;
    private volatile byte @Nullable [] bytes;
    private volatile @Nullable ClassCode code;
    private final NameSource names;
    private final boolean isJdk;

    /** Where it was loaded from. Its loader is left out, so that this holds none. */
    private volatile @Nullable ProtectionDomain origin;

    /** Where the names of a class that was compiled without {@code -g} may come from. */
    public interface NameSource {
        /**
         * The class as its source compiles with {@code -g}; null if it is not found or does not compile. It need not be the
         * source that the class came from.
         *
         * @param version the class file's major one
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

    /** The internal name, such as {@code a/B$C}. */
    public String name() {
        return name;
    }

    public @Nullable String fileName() {
        return fileName;
    }

    /** Null once the class has been unloaded. */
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

    /** Only for a class that has been defined. */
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

    /** The id of a site, new or known; {@link #NO_SITE} if there is no room. */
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

    /** As {@link #siteId}, but quicker while the class is marked for the first time. */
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

    /** @param prefix the start of a method's name and descriptor */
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

    /** False if a method has ever been so large that it had gates alone. */
    public synchronized boolean isEnveloped(String method) {
        return !withoutEnvelope.contains(method);
    }

    /** Whether every method of that name has traps in the newest version. */
    public boolean hasTrapsInAll(String methodName) {
        Set<String> lacking = withoutTraps;
        return lacking != null && !lacking.contains(methodName);
    }

    /** @param refused by method, why it was left without the probes that a breakpoint needs */
    public void noteWoven(Map<String, String> refused) {
        refusals = Map.copyOf(refused);
    }

    /** Whether the JVM has been given this class with probes in it. */
    boolean isWoven() {
        return refusals != null;
    }

    /** Why a breakpoint in a method cannot stop; null if it can. */
    public @Nullable String whyRefused(String method) {
        Map<String, String> refused = refusals;
        return refused == null ? null : refused.get(method);
    }

    public synchronized void noteUntouched(String method) {
        untouched.add(method);
    }

    /** Whether a frame with marks has a canary, by which it can be told from one without. */
    public synchronized boolean marksAddASlot(String method, boolean isStatic, int slots) {
        return slots > (isStatic ? 0 : 1) || untouched.contains(method);
    }

    /** @param calls those after which a sparse version of a method has the full probes to take an assignment */
    public synchronized void noteAssignableCalls(String method, BitSet calls) {
        assignableCalls.putIfAbsent(method, calls);
        Objects.requireNonNull(assignableCalls.get(method)).and(calls);
    }

    /** Whether a sparse frame that waits at a call can take an assignment, whichever version it runs. */
    public synchronized boolean isAssignableDuring(String method, int call) {
        BitSet calls = assignableCalls.get(method);
        return calls != null && calls.get(call);
    }

    public synchronized void noteLinesBeforeGaps(String method, BitSet lines) {
        linesBeforeGaps.putIfAbsent(method, lines);
        Objects.requireNonNull(linesBeforeGaps.get(method)).or(lines);
    }

    /** Whether a step from a line could pass over the next, in a version of the method that had no room for all its marks. */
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

    /** The bits that {@link #setInterest} gave the site. */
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

    /** Null unless it has its {@link #bytes}. */
    public @Nullable ProtectionDomain origin() {
        return origin;
    }

    /** The class as it was before our probes; null unless it has been retransformed or given full probes. */
    public byte @Nullable [] bytes() {
        return bytes;
    }

    /** {@link #bytes}, parsed. */
    public @Nullable ClassCode code() {
        byte[] original = bytes;
        if (code == null && original != null) {
            ClassCode parsed = new ClassCode(original, new IntFunction<>() {
                // Not a lambda, since premain comes here.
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
