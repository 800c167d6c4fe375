package io.rtdebug.console.model;

/** A place in the code, as the user names it. */
public sealed interface Location {
    /**
     * A line of a source file, written {@code File.java:LINE}.
     *
     * @param path as much of the file's path as the user gave, with forward slashes
     */
    record FileLine(String path, int line) implements Location {
        public String fileName() {
            return path.substring(path.lastIndexOf('/') + 1);
        }

        @Override
        public String toString() {
            return path + ":" + line;
        }
    }

    /** A line of a class, written {@code com.acme.Cart:LINE}. The package is optional. */
    record ClassLine(String className, int line) implements Location {
        @Override
        public String toString() {
            return className + ":" + line;
        }
    }

    /** {@code Cart.total}: the entry of every method of that name. */
    record MethodEntry(String className, String method) implements Location {
        @Override
        public String toString() {
            return className + "." + method;
        }
    }

    /** {@code load Cart}: when the class is initialised. */
    record Load(String className) implements Location {
        @Override
        public String toString() {
            return "load " + className;
        }
    }

    /** {@code field Cart.total}: wherever that field is written. */
    record Field(String className, String field) implements Location {
        @Override
        public String toString() {
            return "field " + className + "." + field;
        }
    }

    /** Stands in for the location of something that is not tied to a place in the code, such as a watch expression. */
    record Anywhere() implements Location {}

    /** Returns the name of the class, or an empty string if the location names no class. */
    default String className() {
        return "";
    }

    /**
     * Returns the location of a line in a frame's source file. The path includes the package's folders, to tell the
     * file from others of the same name.
     */
    static Location inFileOf(Frame frame, int line) {
        String file = frame.fileName();
        if (file == null) {
            return new ClassLine(frame.declaringClass().getName(), line);
        }
        String folders = frame.declaringClass().getPackageName().replace('.', '/');
        return new FileLine(folders.isEmpty() ? file : folders + "/" + file, line);
    }
}
