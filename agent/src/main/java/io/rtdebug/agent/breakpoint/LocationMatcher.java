package io.rtdebug.agent.breakpoint;

import io.rtdebug.console.files.TextFiles;
import io.rtdebug.console.model.Location;
import io.rtdebug.console.reload.Edits;
import io.rtdebug.console.source.SourceOutline;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides, from the names of a class and its source file, whether a breakpoint's location could be in that class. */
final class LocationMatcher {
    private static final int MAX_SOURCE_BYTES = 16 * 1024 * 1024;

    private final Location location;
    /**
     * The location's file path or class name, with a leading slash. In a class name, dots and dollars become slashes.
     */
    private final String wanted;

    private @Nullable String declaredPackage;

    LocationMatcher(Location location) {
        this.location = location;
        if (location instanceof Location.FileLine file) {
            wanted = normal(file.path());
        } else {
            String path = "/" + location.className().replace('.', '/').replace('$', '/');
            // The class name of a Scala object ends in a dollar, which is dropped here.
            wanted = path.endsWith("/") ? path.substring(0, path.length() - 1) : path;
        }
    }

    private static String normal(String path) {
        String normal = "/" + path;
        while (normal.contains("//") || normal.contains("/./")) {
            normal = normal.replace("//", "/").replace("/./", "/");
        }
        return normal.contains("/../") ? normal.substring(normal.lastIndexOf("/../") + "/..".length()) : normal;
    }

    /** Returns the key under which breakpoints are indexed: the last part of the location's path or class name. */
    String key() {
        return wanted.substring(wanted.lastIndexOf('/') + 1);
    }

    /** Returns every {@link #key} that a location in the given class could have. */
    static List<String> keys(String internalName, @Nullable String fileName) {
        List<String> keys = new ArrayList<>(2);
        if (fileName != null) {
            keys.add(fileName);
        }
        for (String part :
                internalName.substring(internalName.lastIndexOf('/') + 1).split("\\$")) {
            keys.add(withoutLocalNumber(part));
        }
        return keys;
    }

    // Strips the number that the compiler puts before a local class's name: Seat is 1Seat in its binary name.
    private static String withoutLocalNumber(String part) {
        int start = 0;
        while (start < part.length() && Character.isDigit(part.charAt(start))) {
            start++;
        }
        return start == part.length() ? part : part.substring(start);
    }

    boolean matches(String className, @Nullable String fileName) {
        String internalName = Edits.hostName(className);
        int slash = internalName.lastIndexOf('/');
        String folders = "/" + internalName.substring(0, slash + 1);
        if (location instanceof Location.FileLine file) {
            return file.fileName().equals(fileName) && matchesPath(file, folders);
        }
        StringBuilder nested = new StringBuilder(folders);
        for (String part : internalName.substring(slash + 1).split("\\$")) {
            nested.append(withoutLocalNumber(part)).append('/');
            // A location such as Cart:17 also matches the classes nested in Cart, since the line may be in one of them.
            if (location instanceof Location.ClassLine && nested.toString().endsWith(wanted + "/")) {
                return true;
            }
        }
        return nested.toString().endsWith(wanted + "/");
    }

    private boolean matchesPath(Location.FileLine file, String folders) {
        // Folders are compared only for Java files, because other languages do not tie folders to packages.
        if (!file.path().endsWith(".java") || file.path().equals(file.fileName())) {
            return true;
        }
        String path = folders + file.fileName();
        File onDisk = new File(file.path());
        return onDisk.isFile()
                ? folders.equals(declaredPackage(onDisk))
                : path.endsWith(wanted) || wanted.endsWith(path);
    }

    private synchronized String declaredPackage(File source) {
        if (declaredPackage == null) {
            String name = new SourceOutline(TextFiles.read(source, MAX_SOURCE_BYTES)).packageName();
            declaredPackage = name.isEmpty() ? "/" : "/" + name.replace('.', '/') + "/";
        }
        return declaredPackage;
    }
}
