package io.rtdebug.it.support;

/**
 * A program that allocates nothing once its small methods are inlined. It prints the number of bytes allocated per
 * call.
 */
public final class ShortLivedObjects {
    public static final String MAIN = """
                public class Main {
                    record Point(int x, int y) {}
                    static int few(Point point) {
                        int sum = point.x();
                        sum ^= point.y();
                        return sum;
                    }
                    static int many(Point point) {
                        int sum = 0;
                %s        return sum;
                    }
                    static long batch() {
                        long sum = 0;
                        for (int i = 0; i < 20_000; i++) {
                            sum += few(new Point(i, 3)) + many(new Point(i, 7));
                        }
                        return sum;
                    }
                    public static void main(String[] args) {
                        var thread = (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
                        long bytes = 0;
                        for (int round = 0; round < 300; round++) {
                            long before = thread.getCurrentThreadAllocatedBytes();
                            batch();
                            bytes = thread.getCurrentThreadAllocatedBytes() - before;
                        }
                        System.out.println(bytes / 20_000);
                    }
                }
                """.formatted("sum += point.x();\nsum ^= point.y();\n".repeat(14));

    private ShortLivedObjects() {}
}
