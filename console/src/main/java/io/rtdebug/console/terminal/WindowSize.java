package io.rtdebug.console.terminal;

/** A terminal's size in characters. */
record WindowSize(int rows, int columns) {
    static final WindowSize DEFAULT = new WindowSize(24, 80);

    static WindowSize of(int rows, int columns) {
        return rows > 0 && columns > 0 ? new WindowSize(rows, columns) : DEFAULT;
    }

    /** Parses the output of {@code stty size}, which is {@code 0 0} on a terminal whose size was never set. */
    static WindowSize parse(String rowsAndColumns) {
        String[] numbers = rowsAndColumns.trim().split(" ");
        try {
            return of(Integer.parseInt(numbers[0]), Integer.parseInt(numbers[numbers.length - 1]));
        } catch (NumberFormatException e) {
            return DEFAULT;
        }
    }
}
