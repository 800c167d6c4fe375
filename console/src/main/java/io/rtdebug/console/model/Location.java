package io.rtdebug.console.model;

/** A place in the code, as the user names it. */
public sealed interface Location {
    /**
     * {@code File.java:LINE}.
     *
     * @param path as much of the path as was given, with forward slashes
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

    /** {@code com.acme.Cart:LINE}; the package is optional. */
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

    /** For what has no place, such as a watch. */
    record Anywhere() implements Location {}

    /** Empty where the location names no class. */
    default String className() {
        return "";
    }

    /** A line in the file of a frame, with the package's folders to tell it from files of the same name. */
    static Location inFileOf(Frame frame, int line) {
        String file = frame.fileName();
        if (file == null) {
            return new ClassLine(frame.declaringClass().getName(), line);
        }
        String folders = frame.declaringClass().getPackageName().replace('.', '/');
        return new FileLine(folders.isEmpty() ? file : folders + "/" + file, line);
    }
}
