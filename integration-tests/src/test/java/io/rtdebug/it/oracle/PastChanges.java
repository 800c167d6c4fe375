package io.rtdebug.it.oracle;

import java.util.List;
import java.util.Map;

/**
 * The variables of a {@link PastProgram}, and the templates of the statements that change them. A statement may throw:
 * the program catches the exception and goes on, so that changes which fail are tested too.
 */
final class PastChanges {
    /** What each placeholder may become. Within one template, a placeholder has the same value throughout. */
    static final Map<String, List<String>> PLACEHOLDERS = Map.ofEntries(
            choice("$L", "numbers chain shop.sales Shop.HISTORY"),
            choice("$D", "deque chain"),
            choice("$Q", "deque chain heap"),
            choice("$M", "hashed linked sorted concurrent shop.stock"),
            choice("$S", "hashedSet linkedSet sortedSet concurrentSet"),
            choice("$B", "text Shop.JOURNAL"),
            choice("$A", "digits shop.shelves grid[1]"),
            choice("$I", "tea crate chosen shop.best"),
            choice("$c", "Colour.RED Colour.GREEN Colour.BLUE Colour.GREY"),
            choice("$i", "0 1 2"),
            choice("$n", "1 2 3 4 5 7 9 11 17 40 200"),
            choice("$m", "2 3 4"),
            // "Aa" and "BB" have the same hash code, and so have "AaAa" and "BBBB".
            choice("$w", "\"Aa\" \"BB\" \"AaAa\" \"BBBB\" \"fig\" \"kiwi\" \"plum\""),
            choice("$u", "\"é\" \"Ωμέγα\" \"日本\""));

    static final List<String> VARIABLES = lines("""
            int counter = $n
            Item tea = new Item(1, "tea")
            Item crate = new Crate(2, "figs")
            Item chosen = tea
            Shop shop = new Shop()
            Point point = new Point($n, $w)
            int[] digits = {$n, 6, 0, $m, 8, 3}
            int[][] grid = {{1, 2, 3, 4}, {9, 7, 5, 3}}
            String[] words = {$w, "pear", "lime", "date"}
            List<Integer> numbers = new ArrayList<>(List.of($n, 8, 1, 6))
            LinkedList<Integer> chain = new LinkedList<>(List.of(5, $n, 2, 9))
            Deque<Integer> deque = new ArrayDeque<>(List.of(3, 1, $n))
            PriorityQueue<Integer> heap = new PriorityQueue<>(Comparator.reverseOrder())
            List<Item> goods = new ArrayList<>(List.of(tea, crate))
            Map<String, Integer> hashed = new HashMap<>()
            Map<String, Integer> linked = new LinkedHashMap<>()
            TreeMap<String, Integer> sorted = new TreeMap<>()
            Map<String, Integer> concurrent = new ConcurrentHashMap<>()
            Map<Key, Integer> colliding = new HashMap<>()
            Map<String, List<Integer>> groups = new HashMap<>()
            Map<Colour, Integer> byColour = new EnumMap<>(Colour.class)
            Set<String> hashedSet = new HashSet<>(List.of("BB", "fig"))
            Set<String> linkedSet = new LinkedHashSet<>(List.of("plum", "Aa"))
            TreeSet<String> sortedSet = new TreeSet<>(Comparator.comparing(String::length).thenComparing(it -> it))
            Set<String> concurrentSet = ConcurrentHashMap.newKeySet()
            Set<Colour> colours = EnumSet.of($c)
            List<Integer> numbersView = Collections.unmodifiableList(numbers)
            Map<String, Integer> hashedView = Collections.unmodifiableMap(hashed)
            Set<String> setView = Collections.unmodifiableSet(linkedSet)
            Set<String> linkedKeys = linked.keySet()
            Basket basket = new Basket(numbers, crate)
            StringBuilder text = new StringBuilder("north")
            AtomicInteger hits = new AtomicInteger()
            AtomicLong bytes = new AtomicLong($n)
            AtomicBoolean flag = new AtomicBoolean()
            AtomicReference<String> latest = new AtomicReference<>($w)
            IntUnaryOperator scale = it -> it * tea.count + Shop.total
            """);

    /** The first statements, which leave little empty or null. */
    static final List<String> FILLING = lines("""
            shop.add(tea); shop.add(crate); shop.best = crate;
            for (String word : words) { hashed.put(word, word.length()); linked.put(word, $n); sortedSet.add(word); }
            sorted.putAll(hashed); concurrent.putAll(linked); concurrentSet.add($w);
            for (int k = 0; k < 5; k++) { heap.add(k * $n % 7); colliding.put(new Key(k), k); }
            """);

    static final List<String> STATEMENTS = lines("""
            counter += $n;
            chosen = goods.get($i % goods.size());
            point = new Point(point.x() + $n, $w);
            $I.count += $n;
            $I.cents = $n * 1000000007L;
            $I.weight *= 1.25;
            $I.rename($w + $n);
            $I.colour = $c;
            $I.partner = crate;
            ((Crate) crate).extra++;
            Shop.total += $n;
            Shop.serial -= $n; Shop.rate += 0.25;
            Shop.motto = $w + $u;
            shop.add(new Crate($n, $w));
            shop.dropFirst();
            shop.best = new Item($n, $w);
            shop.sales = new ArrayList<>($L);
            goods.add(new Item($n, $w));
            goods.sort(Shop.BY_PRICE.reversed());
            goods.forEach(it -> it.count++);
            $A[$i] = $n;
            $A[$n]++;
            words[$i] = $w;
            grid[0] = Arrays.copyOf($A, 4);
            System.arraycopy($A, 0, $A, 1, 3);
            System.arraycopy(digits, $i, grid[1], 0, 3);
            Arrays.fill($A, $i, 3, $n);
            Arrays.sort($A);
            Arrays.sort(words, Comparator.reverseOrder());
            Arrays.setAll($A, k -> k * $n % 5);
            $L.add($n);
            $L.add($i, $n);
            $L.set($i, $n);
            $L.remove($i);
            $L.remove(Integer.valueOf($n));
            $L.addAll(List.of($n, $m, 13));
            $L.clear(); Collections.addAll($L, $m, 12, $n, 0);
            $L.removeIf(it -> it % 5 == $i);
            $L.replaceAll(it -> it + $m);
            $L.subList(1, 2).clear();
            $L.subList(1, 3).set(0, $n);
            $L.sort(Comparator.comparing(it -> it % $m));
            Collections.sort($L);
            Collections.reverse($L);
            Collections.swap($L, 0, 2);
            for (Iterator<Integer> it = $L.iterator(); it.hasNext(); ) if (it.next() % 4 == $i) it.remove();
            for (ListIterator<Integer> it = $L.listIterator(); it.hasNext(); ) it.set(it.next() + $n);
            for (ListIterator<Integer> it = $L.listIterator(1); it.nextIndex() < 2; ) it.add($n);
            List.of($n, $m).forEach($L::add);
            numbersView.add($n);
            $D.addFirst($n);
            $D.pollLast();
            $D.push($n); $D.addLast($m);
            for (int k = 0; k < 18; k++) deque.add(k + $n);
            $Q.offer($n);
            $Q.poll();
            $Q.remove($n % 7 == 0 ? null : (Object) $n);
            heap.addAll($L);
            $M.put($w, $n);
            $M.remove($w);
            $M.putIfAbsent($w, $n);
            $M.merge($w, $n, Integer::sum);
            $M.compute($w, (key, old) -> old == null ? (Integer) $n : null);
            $M.computeIfAbsent($w, String::length);
            $M.replaceAll((key, old) -> old + $m);
            $M.keySet().remove($w);
            $M.values().removeIf(it -> it % 3 == $i);
            $M.clear(); $M.put($w, $n);
            for (int k = 0; k < 14; k++) $M.put("w" + k * $m, k);
            for (Map.Entry<String, Integer> entry : $M.entrySet()) entry.setValue(entry.getValue() + $n);
            for (Iterator<String> it = $M.keySet().iterator(); it.hasNext(); ) if (it.next().length() == $m) it.remove();
            linkedKeys.remove("pear");
            sorted.pollFirstEntry();
            sorted.headMap("e").clear();
            for (int k = 0; k < 12; k++) colliding.put(new Key(k * $m), $n);
            colliding.remove(new Key($m));
            groups.computeIfAbsent($w, key -> new ArrayList<>()).add($n);
            byColour.merge($c, $n, Integer::sum);
            byColour.put($c, $n); byColour.remove(Colour.GREY);
            $S.add($w);
            $S.remove($w);
            $S.removeIf(it -> it.length() == $m);
            $S.addAll($M.keySet());
            $S.retainAll(List.of("Aa", "fig", "pear", $w));
            Stream.of($w, $u).forEach($S::add);
            sortedSet.pollLast();
            if (!colours.remove($c)) colours.add($c);
            $B.append($w).append($n);
            $B.append($u);
            $B.append($I).append(' ').append(Shop.rate);
            $B.setLength($B.length() / 2 + 1);
            $B.insert($i, $u);
            $B.delete($i, 3);
            $B.replace(0, 1, $w);
            $B.setCharAt($i, 'Ж');
            $B.reverse();
            hits.incrementAndGet();
            hits.updateAndGet(it -> it * 2 + $n);
            bytes.addAndGet($n * 5000000000L);
            flag.set(!flag.get());
            latest.compareAndSet(latest.get(), $w);
            latest.accumulateAndGet($u, String::concat);
            """);

    /** Changes that the test types in the past, besides the statements above. Many of them look like questions. */
    static final List<String> DISGUISED = lines("""
            $I.nextVersion()
            $Q.poll() + 1
            hits.getAndIncrement()
            $M.computeIfAbsent("typed", String::length)
            $B.append("typed").length()
            $L.stream().peek(it -> Shop.total++).toList().size()
            goods.stream().map(Item::nextVersion).toList().size()
            Stream.of(1, 2).collect(Collectors.toCollection(() -> $L)).size()
            List.of(1, 2).toArray(new Integer[0]).length + List.of("typed").toArray(words).length
            for (Item each : new Item[] {tea, crate}) each.count = 77;
            new int[][] {$A}[0][0] = 77
            Optional.of($L).get().add(77)
            basket.contents().add(77)
            ((Runnable) $S::clear).run()
            Arrays.asList(words).set(0, "typed")
            new Formatter($B).format("typed") != null
            """);

    private PastChanges() {}

    static List<String> lines(String text) {
        return text.lines().toList();
    }

    private static Map.Entry<String, List<String>> choice(String placeholder, String values) {
        return Map.entry(placeholder, List.of(values.split(" ")));
    }
}
