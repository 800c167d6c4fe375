package io.rtdebug.agent.site;

import io.rtdebug.agent.classes.ClassOrigins;
import io.rtdebug.console.jvm.WeakIdentityMap;
import io.rtdebug.console.model.Frame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * The table of every class that has, or had, probes (code that the debugger inserts). It also finds a {@link Site}, the
 * place that a probe reports from, by the id that the probe passes.
 */
public final class ProbeTable {
    private static final int MAX_CLASSES = 1 << (Integer.SIZE - 1 - ProbedClass.ORDINAL_BITS);

    private final WeakIdentityMap<ClassLoader, Map<String, List<ProbedClass>>> byLoader = new WeakIdentityMap<>();
    private volatile @Nullable ProbedClass[] byIndex = new ProbedClass[64];
    private int next = 1;
    private final ProbedClass.NameSource names;

    public ProbeTable(ProbedClass.NameSource names) {
        this.names = names;
    }

    /**
     * Returns the entry for this version of a class, adding an entry unless the class's newest entry has the same
     * bytes. Returns null if the table is full.
     */
    public synchronized @Nullable ProbedClass register(
            ClassLoader loader, String name, @Nullable String file, byte[] bytes, boolean isJdk) {
        long checksum = checksum(bytes);
        Map<String, List<ProbedClass>> classes = byLoader.get(loader);
        if (classes == null) {
            classes = new HashMap<>();
            byLoader.put(loader, classes);
        }
        List<ProbedClass> versions = new ArrayList<>(classes.getOrDefault(name, List.of()));
        if (!versions.isEmpty() && versions.get(0).checksum == checksum) {
            return versions.get(0);
        }
        int index = freeIndex();
        if (index < 0) {
            return null;
        }
        ProbedClass version = new ProbedClass(index, loader, name, file, checksum, names, isJdk);
        @Nullable ProbedClass[] table = index < byIndex.length ? byIndex : Arrays.copyOf(byIndex, index * 2);
        table[index] = version;
        byIndex = table;
        versions.add(0, version);
        classes.put(name, versions);
        return version;
    }

    public static long checksum(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes);
        return crc.getValue() << Integer.SIZE | bytes.length;
    }

    private int freeIndex() {
        if (next < MAX_CLASSES) {
            return next++;
        }
        for (int index = 1; index < MAX_CLASSES; index++) {
            ProbedClass old = byIndex[index];
            if (old == null || old.loader() == null) {
                return index;
            }
        }
        return -1;
    }

    /**
     * Returns the internal names of the classes whose {@link ProbedClass#awaitsMarks} flag is set, and clears the flag.
     * These are the classes in which some line probes were left out until a stop is expected.
     */
    public synchronized Set<String> takeClassesAwaitingMarks() {
        Set<String> names = new HashSet<>();
        for (ProbedClass version : byIndex) {
            if (version != null && version.awaitsMarks) {
                version.awaitsMarks = false;
                names.add(version.name());
            }
        }
        return names;
    }

    /** Returns the known versions of a class, newest first. A running frame may still execute an older version. */
    public synchronized List<ProbedClass> versions(Class<?> type) {
        Map<String, List<ProbedClass>> classes = byLoader.get(ClassOrigins.orPlatform(type.getClassLoader()));
        return classes == null ? List.of() : classes.getOrDefault(type.getName().replace('.', '/'), List.of());
    }

    /**
     * Returns the latest class with this internal name that has been given probes, in any class loader, or null if
     * there is none.
     */
    public synchronized @Nullable ProbedClass newestWoven(String name) {
        ProbedClass found = null;
        for (ProbedClass version : byIndex) {
            found = version != null && version.name().equals(name) && version.isWoven() ? version : found;
        }
        return found;
    }

    /** Returns the sites of a frame's method, in every version that the frame could be running. */
    public List<Site> sitesOf(Frame frame) {
        return versions(frame.declaringClass()).stream()
                .flatMap(version -> Site.allIn(version, frame.methodName(), frame.methodDescriptor()).stream())
                .toList();
    }

    public Site site(int id) {
        return Site.of(owner(id), id);
    }

    /** Returns a site's line. This is quicker than going through {@link #site}. */
    public int line(int id) {
        return owner(id).line(id);
    }

    /**
     * Returns the bits that {@link ProbedClass#setInterest} has set for a site, which say whether the debugger wants to
     * hear from that site. This must be quick, since it runs at every line while probes are reporting to the debugger.
     */
    public int interest(int id) {
        return owner(id).interest(id);
    }

    /**
     * Returns whether a site is in a class of the JDK. This calls no JDK code, because that code could contain the very
     * probe that is asking.
     */
    public boolean isInJdk(int id) {
        ProbedClass owner = byIndex[id >>> ProbedClass.ORDINAL_BITS];
        return owner != null && owner.isJdk();
    }

    private ProbedClass owner(int id) {
        return Objects.requireNonNull(byIndex[id >>> ProbedClass.ORDINAL_BITS]);
    }
}
