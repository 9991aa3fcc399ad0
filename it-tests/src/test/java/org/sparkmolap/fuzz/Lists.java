package org.sparkmolap.fuzz;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Changed copies of immutable lists. */
final class Lists {
  private Lists() {}

  static <T> List<T> both(List<? extends T> first, List<? extends T> second) {
    return Stream.<T>concat(first.stream(), second.stream()).toList();
  }

  static <T> List<T> without(List<T> list, int from, int to) {
    return both(list.subList(0, from), list.subList(Math.min(to, list.size()), list.size()));
  }

  /** Copies that lack all elements, then a half, then a quarter, and so on down to one. */
  static <T> Stream<List<T>> shorter(List<T> list) {
    return IntStream.iterate(list.size(), gap -> gap > 0, gap -> gap == 1 ? 0 : (gap + 1) / 2)
        .boxed()
        .flatMap(
            gap ->
                IntStream.iterate(0, from -> from < list.size(), from -> from + gap)
                    .mapToObj(from -> without(list, from, from + gap)));
  }

  /** Copies in which one element has given way to one of its variants. */
  static <T> Stream<List<T>> varied(List<T> list, Function<T, Stream<? extends T>> variants) {
    return IntStream.range(0, list.size())
        .boxed()
        .flatMap(i -> variants.apply(list.get(i)).map(variant -> with(list, i, variant)));
  }

  static <T> List<T> with(List<T> list, int index, T element) {
    List<T> copy = new ArrayList<>(list);
    copy.set(index, element);
    return List.copyOf(copy);
  }
}
