package org.sparkmolap.table.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.Envelope;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.encoding.ByteSink;
import org.sparkmolap.format.encoding.ByteSource;
import org.sparkmolap.format.encoding.ByteStrings;
import org.sparkmolap.format.encoding.IntegerDecoder;
import org.sparkmolap.format.encoding.IntegerEncoder;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.deletion.DeletionVector;
import org.sparkmolap.table.deletion.RowMask;
import org.sparkmolap.table.storage.MetadataFiles;

/** Manifests to and from bytes, column by column. The format pages specify them. */
final class ManifestCodec {
  private static final int MOST_LISTED = 1 << 16;

  /** The objects for one entry or child. */
  private static final int LISTED_MEMORY = 400;

  /**
   * The numbers that are stored for all that is listed, each under its ordinal. A reader refuses
   * one that it does not know, so that a later release can add more.
   */
  private enum Attribute {
    ROWS,
    BYTES,
    CONTAINERS,
    FIRST,
    LAST,
    BUCKET,
    TAIL,
    FILES,
    LENGTH,
    HEIGHT,
    /** This and the next three are left out if no row is deleted. */
    DELETED,
    VECTOR_FILE_BYTES,
    VECTOR_OFFSET,
    VECTOR_LENGTH
  }

  /** A manifest of format 1. */
  record Json(List<ManifestEntry> entries) {}

  private ManifestCodec() {}

  static byte[] encodeLeaf(List<ManifestEntry> entries) {
    Map<Attribute, long[]> numbers = new EnumMap<>(Attribute.class);
    numbers.put(Attribute.BUCKET, each(entries, entry -> entry.file().bucket()));
    numbers.put(Attribute.TAIL, each(entries, entry -> entry.file().tail()));
    List<Optional<DeletionVector>> vectors =
        entries.stream().map(entry -> entry.file().deletions()).toList();
    boolean deletes = vectors.stream().anyMatch(Optional::isPresent);
    if (deletes) {
      numbers.put(
          Attribute.VECTOR_FILE_BYTES,
          each(vectors, one -> one.map(DeletionVector::fileBytes).orElse(0L)));
      numbers.put(
          Attribute.VECTOR_OFFSET,
          each(vectors, one -> one.map(DeletionVector::offset).orElse(0L)));
      numbers.put(
          Attribute.VECTOR_LENGTH, each(vectors, one -> one.map(DeletionVector::length).orElse(0)));
    }
    ByteSink out =
        encode(
            0,
            entries.stream().map(entry -> entry.file().path()).toList(),
            entries.stream().map(ManifestEntry::totals).toList(),
            numbers);
    if (deletes) {
      ByteStrings.write(
          vectors.stream()
              .map(one -> one.map(vector -> vector.path().getBytes(UTF_8)).orElse(null))
              .toArray(byte[][]::new),
          out);
    }
    return out.toArray();
  }

  static byte[] encodeBranch(int height, List<Manifest.Child> children) {
    Map<Attribute, long[]> numbers = new EnumMap<>(Attribute.class);
    numbers.put(Attribute.FILES, each(children, child -> child.ref().files()));
    numbers.put(Attribute.LENGTH, each(children, child -> child.ref().length()));
    numbers.put(Attribute.HEIGHT, each(children, child -> child.ref().height()));
    return encode(
            height,
            children.stream().map(child -> child.ref().name()).toList(),
            children.stream().map(Manifest.Child::totals).toList(),
            numbers)
        .toArray();
  }

  static Manifest decode(Path file, byte[] payload) {
    if (MetadataFiles.isPlainJson(payload)) {
      return decodeJson(file, payload);
    }
    ByteSource in = ByteSource.copyOf(payload, file.toString());
    int height = in.readCount(Long.SIZE);
    int count = in.readCount(MOST_LISTED);
    byte[][] names = ByteStrings.read(in, count);
    Map<Attribute, long[]> numbers = new EnumMap<>(Attribute.class);
    for (int left = in.readCount(in.remaining()); left > 0; left--) {
      int tag = in.readCount(Integer.MAX_VALUE);
      if (tag >= Attribute.values().length) {
        throw UnreadableFileException.tooNew(file.toString(), Envelope.VERSION + 1);
      }
      numbers.put(Attribute.values()[tag], new IntegerDecoder().read(in, count));
    }
    Function<Attribute, long[]> stored =
        attribute -> {
          in.require(numbers.containsKey(attribute), "an attribute is missing");
          return requireNonNull(numbers.get(attribute));
        };
    long[] deleted = numbers.getOrDefault(Attribute.DELETED, new long[count]);
    long[] storedRows = new long[count];
    Arrays.setAll(storedRows, i -> stored.apply(Attribute.ROWS)[i] + deleted[i]);
    Map<Integer, SummaryColumn> columns = new HashMap<>();
    for (int left = in.readCount(in.remaining()); left > 0; left--) {
      columns.put(
          in.readCount(Integer.MAX_VALUE),
          new SummaryColumn(in.readBytes(), storedRows, file.toString()));
    }

    byte[][] vectorPaths =
        numbers.containsKey(Attribute.VECTOR_LENGTH)
            ? ByteStrings.read(in, count)
            : new byte[count][];
    List<Totals> listed = new ArrayList<>();
    List<ManifestEntry> entries = new ArrayList<>();
    List<Manifest.Child> children = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int at = i;
      ToLongFunction<Attribute> number = attribute -> stored.apply(attribute)[at];
      Totals totals =
          new Totals(
              height == 0 ? 1 : number.applyAsLong(Attribute.FILES),
              number.applyAsLong(Attribute.ROWS),
              deleted[i],
              number.applyAsLong(Attribute.BYTES),
              number.applyAsLong(Attribute.CONTAINERS),
              number.applyAsLong(Attribute.FIRST),
              number.applyAsLong(Attribute.LAST),
              new LazySummaries(
                  columns.keySet(), field -> requireNonNull(columns.get(field)).get(at)));
      listed.add(totals);
      in.require(names[i] != null, "a name is missing");
      String name = new String(names[i], UTF_8);
      if (height == 0) {
        in.require((vectorPaths[i] != null) == (deleted[i] > 0), "a deletion vector is missing");
        entries.add(entry(name, totals, number, vectorPaths[i]));
      } else {
        in.require(
            number.applyAsLong(Attribute.HEIGHT) < height, "it lists a manifest that is not lower");
        children.add(child(name, totals, number));
      }
    }
    return new Manifest(
        entries,
        children,
        Totals.of(listed, columns.keySet()),
        payload.length + count * LISTED_MEMORY);
  }

  private static ManifestEntry entry(
      String path, Totals totals, ToLongFunction<Attribute> number, byte @Nullable [] vectorPath) {
    RowMask mask =
        vectorPath == null
            ? null
            : RowMask.deleting(
                new DeletionVector(
                    new String(vectorPath, UTF_8),
                    number.applyAsLong(Attribute.VECTOR_FILE_BYTES),
                    number.applyAsLong(Attribute.VECTOR_OFFSET),
                    (int) number.applyAsLong(Attribute.VECTOR_LENGTH),
                    totals.deleted()));
    return new ManifestEntry(
        new DataFile(
            path,
            totals.rows(),
            totals.bytes(),
            (int) totals.containers(),
            (int) number.applyAsLong(Attribute.BUCKET),
            (int) number.applyAsLong(Attribute.TAIL),
            totals.summaries(),
            mask),
        totals.first(),
        totals.last());
  }

  /** Only the manifests that a commit names itself are ever merged, so a child counts as full. */
  private static Manifest.Child child(
      String name, Totals totals, ToLongFunction<Attribute> number) {
    return new Manifest.Child(
        new ManifestRef(
            name,
            (int) number.applyAsLong(Attribute.LENGTH),
            (int) number.applyAsLong(Attribute.HEIGHT),
            true,
            totals.files(),
            totals.rows(),
            totals.bytes()),
        totals);
  }

  private static Manifest decodeJson(Path file, byte[] payload) {
    List<ManifestEntry> entries = MetadataFiles.decode(file, payload, Json.class).entries();
    List<Totals> listed = entries.stream().map(ManifestEntry::totals).toList();
    return new Manifest(entries, List.of(), Totals.of(listed, fields(listed)), payload.length);
  }

  private static ByteSink encode(
      int height, List<String> names, List<Totals> listed, Map<Attribute, long[]> numbers) {
    numbers.put(Attribute.ROWS, each(listed, Totals::rows));
    if (listed.stream().anyMatch(one -> one.deleted() > 0)) {
      numbers.put(Attribute.DELETED, each(listed, Totals::deleted));
    }
    numbers.put(Attribute.BYTES, each(listed, Totals::bytes));
    numbers.put(Attribute.CONTAINERS, each(listed, Totals::containers));
    numbers.put(Attribute.FIRST, each(listed, Totals::first));
    numbers.put(Attribute.LAST, each(listed, Totals::last));
    ByteSink out = new ByteSink();
    out.writeUnsigned(height);
    out.writeUnsigned(names.size());
    ByteStrings.write(names.stream().map(name -> name.getBytes(UTF_8)).toArray(byte[][]::new), out);
    out.writeUnsigned(numbers.size());
    numbers.forEach(
        (attribute, values) -> {
          out.writeUnsigned(attribute.ordinal());
          IntegerEncoder.write(values, out);
        });
    Set<Integer> fields = fields(listed);
    out.writeUnsigned(fields.size());
    for (int field : fields) {
      out.writeUnsigned(field);
      out.writeBytes(SummaryColumn.encode(listed, field));
    }
    return out;
  }

  private static Set<Integer> fields(List<Totals> listed) {
    Set<Integer> fields = new TreeSet<>();
    listed.forEach(one -> fields.addAll(one.summaries().keySet()));
    return fields;
  }

  private static <T> long[] each(List<T> listed, ToLongFunction<T> number) {
    return listed.stream().mapToLong(number).toArray();
  }
}
