package io.rtdebug.console.complete;

import io.rtdebug.console.eval.types.JavaType;
import io.rtdebug.console.plugin.Completions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Collects the tab completions that start with one prefix. All overloads of a method become a single candidate. */
final class Offers {
    private static final int SIGNATURES_SHOWN = 3;

    private final String prefix;
    private final Map<String, String> plain = new LinkedHashMap<>();
    private final Map<String, Set<String>> methods = new TreeMap<>();

    Offers(String prefix) {
        this.prefix = prefix;
    }

    String prefix() {
        return prefix;
    }

    /**
     * Returns whether a name should be offered: it must start with the prefix and not be compiler-generated. The only
     * names with a dollar sign that are offered are the console's own variables: {@code $ex}, {@code $repl} and
     * numbered results such as {@code $1}.
     */
    boolean wants(String name) {
        return name.startsWith(prefix) && (!name.contains("$") || name.matches("\\$(\\d+|ex|repl)"));
    }

    void name(String name, String detail) {
        if (wants(name)) {
            plain.putIfAbsent(name, detail);
        }
    }

    void variable(String name, JavaType type) {
        if (wants(name) && !plain.containsKey(name) && !plain.containsKey(name + "[")) {
            plain.put(type instanceof JavaType.ArrayOf ? name + "[" : name, type.display());
        }
    }

    /**
     * Offers a method.
     *
     * @param signature the text to show beside the name, such as {@code (int, String): boolean}
     */
    void method(String name, String signature) {
        if (wants(name)) {
            methods.computeIfAbsent(name, key -> new LinkedHashSet<>()).add(signature);
        }
    }

    boolean isEmpty() {
        return plain.isEmpty() && methods.isEmpty();
    }

    /**
     * Returns the collected candidates in sorted order.
     *
     * @param called whether to append "(" or "()" to method names; false for a method reference or an import
     */
    List<Completions.Candidate> candidates(boolean called) {
        List<Completions.Candidate> all = new ArrayList<>();
        plain.forEach((name, detail) -> all.add(new Completions.Candidate(name, detail)));
        methods.forEach((name, signatures) -> {
            String bracket = !called ? "" : signatures.stream().allMatch(it -> it.startsWith("()")) ? "()" : "(";
            String shown = signatures.stream().limit(SIGNATURES_SHOWN).collect(Collectors.joining(" | "));
            all.add(new Completions.Candidate(
                    name + bracket, shown + (signatures.size() > SIGNATURES_SHOWN ? " | ..." : "")));
        });
        all.sort(Comparator.comparing(Completions.Candidate::text));
        return all;
    }
}
