package org.sparkmolap.base.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import scala.Option;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.jdk.javaapi.OptionConverters;

/** Conversions between Java's collections and Scala's. */
public final class Seqs {
  private Seqs() {}

  @SafeVarargs
  @SuppressWarnings("varargs") // The array is only read.
  public static <T> Seq<T> of(T... elements) {
    return from(Arrays.asList(elements));
  }

  /** An immutable, serializable copy. */
  @SuppressWarnings("unchecked") // Seq is covariant.
  public static <T> Seq<T> from(Iterable<? extends T> elements) {
    return CollectionConverters.asScala((Iterable<T>) elements).toList();
  }

  /** An immutable, serializable copy. */
  public static <K, V> scala.collection.immutable.Map<K, V> from(Map<K, V> entries) {
    return scala.collection.immutable.Map$.MODULE$.from(CollectionConverters.asScala(entries));
  }

  /** An unmodifiable, serializable copy. */
  public static <T> List<T> list(scala.collection.Iterable<? extends T> elements) {
    return Seqs.<T>stream(elements).toList();
  }

  @SuppressWarnings("unchecked") // Iterable is covariant.
  public static <T> Stream<T> stream(scala.collection.Iterable<? extends T> elements) {
    return CollectionConverters.asJavaCollection((scala.collection.Iterable<T>) elements).stream();
  }

  public static <T, R> Seq<R> map(
      scala.collection.Iterable<T> elements, Function<? super T, ? extends R> function) {
    return from(Seqs.<T>stream(elements).<R>map(function).toList());
  }

  public static <T> Seq<T> concat(
      scala.collection.Iterable<? extends T> first, scala.collection.Iterable<? extends T> second) {
    return from(Stream.concat(Seqs.<T>stream(first), Seqs.<T>stream(second)).toList());
  }

  public static <T> Option<T> option(Optional<T> value) {
    return OptionConverters.toScala(value);
  }

  public static <T> Optional<T> optional(Option<T> value) {
    return OptionConverters.toJava(value);
  }
}
