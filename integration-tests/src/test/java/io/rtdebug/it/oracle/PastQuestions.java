package io.rtdebug.it.oracle;

import static io.rtdebug.it.oracle.PastChanges.lines;

import java.util.List;

/** Templates of expressions that only read a {@link PastProgram}'s state. */
final class PastQuestions {
    /** Each gives a primitive, a string, an enum constant or null, so that its text does not depend on formatting. */
    static final List<String> SCALARS = lines("""
            counter + $I.count
            $I.count
            $I.cents
            $I.weight
            $I.name
            $I.colour
            $I.id + $I.version()
            $I.getCount()
            $I.price()
            $I.isDear()
            $I.toString()
            $I.hashCode()
            $I.equals(crate)
            $I.colour.shade() + Colour.BLUE.shade()
            $I.partner.getName()
            "item " + $I + " at " + Shop.rate
            String.format("%s/%d/%.2f", $I, $I.cents, $I.weight)
            Objects.hash($I, point)
            Shop.total
            Shop.serial
            Shop.motto
            Shop.taxed($n)
            Shop.DOUBLE_TOTAL.getAsInt()
            Shop.BY_PRICE.compare(tea, $I)
            scale.applyAsInt($n)
            shop.worth()
            shop.describe()
            shop.items().toString()
            shop.items().get($i).getCount()
            point.doubled() + point.label()
            point.equals(new Point($n, $w))
            basket.toString()
            goods.indexOf($I)
            goods.stream().sorted(Shop.BY_PRICE).map(Item::getName).collect(Collectors.joining("+"))
            goods.stream().mapToLong(Item::price).sum()
            $A[$i]
            words[$i]
            Arrays.toString($A)
            Arrays.deepToString(grid)
            Arrays.stream($A).sum()
            Arrays.toString(Arrays.copyOf($A, 3))
            String.join("-", words)
            $L.size()
            $L.get($i)
            $L.get($n)
            $L.contains($n)
            $L.indexOf($m)
            $L.toString()
            $L.hashCode()
            $L.equals(numbersView)
            $L.subList(0, 2).toString()
            $L.iterator().next()
            new ArrayList<>($L).toString()
            Collections.max($L)
            $L.stream().filter(it -> it > $m).map(it -> it * 2).toList().toString()
            $L.stream().mapToInt(Integer::intValue).sum()
            $L.stream().collect(Collectors.groupingBy(it -> it % 3, TreeMap::new, Collectors.counting())).toString()
            String.format("%s and %s", $L, $S)
            numbersView.toString()
            $D.peekLast()
            $D.descendingIterator().next()
            $Q.peek()
            $Q.size()
            $Q.toString()
            Arrays.toString($Q.toArray())
            $M.get($w)
            $M.getOrDefault($w, -1)
            $M.containsKey($w)
            $M.containsValue($n)
            $M.size()
            $M.toString()
            "keys " + $M.keySet()
            $M.values().stream().reduce(0, Integer::sum)
            $M.entrySet().stream().map(it -> it.getKey() + it.getValue()).collect(Collectors.joining(","))
            $M.entrySet().iterator().next().getValue()
            hashedView.toString()
            linkedKeys.toString()
            sorted.firstKey()
            sorted.tailMap($w).toString()
            colliding.toString()
            colliding.get(new Key($m))
            groups.toString()
            byColour.toString()
            byColour.get($c)
            $S.contains($w)
            $S.size()
            $S.toString()
            String.join("/", $S)
            $S.stream().anyMatch(it -> it.length() == $m)
            sortedSet.ceiling($w)
            setView.toString()
            colours.toString()
            colours.contains($c)
            $B.toString()
            $B.length()
            $B.charAt($i)
            $B.indexOf($w)
            "<" + $B + ">"
            hits.get()
            bytes.get() + hits.intValue()
            flag.get()
            latest.get()
            "hits " + hits
            """);

    /**
     * Each is typed bare, so that the console itself reads the elements to show them. After the arrow comes what the
     * program evaluates to get the same text.
     */
    static final List<String> SHOWN = lines("""
            $L => $L
            $Q => $Q
            $A => Arrays.toString($A)
            """);

    /** Together these cover all the state that typed Java could have changed. */
    static final List<String> END_STATE = lines("""
            counter + " " + point + " " + chosen + " " + shop.best + " " + shop.items() + ((Crate) crate).extra
            Stream.concat(Stream.of(tea, crate, shop.best), goods.stream()).map(Notes::fields).toList()
            Shop.total + " " + Shop.serial + " " + Shop.rate + " " + Shop.motto
            Arrays.deepToString(new Object[] {digits, grid, words, shop.shelves})
            List.of(numbers, chain, shop.sales, Shop.HISTORY, deque, heap)
            List.of(hashed, linked, sorted, concurrent, shop.stock, colliding, groups, byColour)
            List.of(hashedSet, linkedSet, sortedSet, concurrentSet, colours)
            List.of(text, Shop.JOURNAL, hits, bytes, flag, latest)
            """);

    private PastQuestions() {}
}
