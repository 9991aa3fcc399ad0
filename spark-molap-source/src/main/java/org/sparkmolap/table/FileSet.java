package org.sparkmolap.table;

import static java.util.stream.Collectors.toSet;

import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.manifest.Manifest;
import org.sparkmolap.table.manifest.ManifestEntry;
import org.sparkmolap.table.manifest.ManifestRef;
import org.sparkmolap.table.manifest.ManifestWriter;
import org.sparkmolap.table.manifest.Manifests;
import org.sparkmolap.table.manifest.Totals;
import org.sparkmolap.table.manifest.WantedFiles;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.Storage;

/**
 * All that a scan needs. To store one, store its schema and list and leave out the location, so
 * that a warehouse can be moved. Its manifests are read as they are needed.
 *
 * @param schema the columns, each with its id
 */
public record FileSet(Location location, StructType schema, FileList list) {
  public Path root() {
    return location.path();
  }

  public Storage storage() {
    return location.storage();
  }

  /** Like the three totals below, this reads no manifest. */
  public boolean isEmpty() {
    return count() == 0;
  }

  public long count() {
    return list.count();
  }

  public long rows() {
    return list.rows();
  }

  public long bytes() {
    return list.bytes();
  }

  /** Like {@link #summary}, this reads only the topmost manifests. */
  public long containers() {
    return totals().stream().mapToLong(Totals::containers).sum();
  }

  /** How many rows the files store beyond {@link #rows}. */
  public long hiddenRows() {
    return totals().stream().mapToLong(Totals::deleted).sum();
  }

  /** Of a field that has its id. It includes the {@link #hiddenRows}. */
  public ColumnSummary summary(StructField field) {
    ColumnSummary total = ColumnSummary.ofNulls(0);
    for (Totals part : totals()) {
      total = total.merge(part.summary(FieldIds.id(field)), field.dataType());
    }
    return total;
  }

  /** Reads all manifests and keeps them in memory, which is not for a table that may be large. */
  public List<DataFile> files() {
    return files(file -> true);
  }

  /** Reads all manifests, and keeps in memory those with a wanted file. */
  public List<DataFile> files(Predicate<DataFile> wanted) {
    List<DataFile> files = new ArrayList<>();
    forEach(
        file -> {
          if (wanted.test(file)) {
            files.add(file);
          }
        });
    return files;
  }

  /** Reads all manifests, a few at a time. */
  public void forEach(Consumer<DataFile> visit) {
    manifests().forEach(list.manifests(), totals -> true, entry -> visit.accept(entry.file()));
    list.unlisted().forEach(visit);
  }

  /** Starts to bring the topmost manifests into the cache. A failure shows when they are read. */
  public void readAhead() {
    list.manifests().forEach(manifests()::readAhead);
  }

  /** The first files, as many as hold so many rows. */
  public FileSet first(long rows) {
    List<ManifestRef> whole = new ArrayList<>();
    List<DataFile> single = new ArrayList<>();
    long lacking = rows;
    Deque<ManifestRef> refs = new ArrayDeque<>(list.manifests());
    Deque<DataFile> files = new ArrayDeque<>();
    Iterator<DataFile> unlisted = list.unlisted().iterator();
    while (lacking > 0 && (!files.isEmpty() || !refs.isEmpty() || unlisted.hasNext())) {
      if (!files.isEmpty() || refs.isEmpty()) {
        DataFile file = files.isEmpty() ? unlisted.next() : files.remove();
        single.add(file);
        lacking -= file.rows();
      } else if (refs.element().rows() <= lacking) {
        lacking -= refs.element().rows();
        whole.add(refs.remove());
      } else {
        Manifest manifest = manifests().read(refs.remove());
        manifest.entries().forEach(entry -> files.add(entry.file()));
        Lists.reverse(manifest.children()).forEach(child -> refs.addFirst(child.ref()));
      }
    }
    return with(new FileList(whole, single));
  }

  /** The files that another set lacks, or has with other rows. It reads no leaf that both have. */
  public List<DataFile> differingFrom(FileSet other) {
    Set<DataFile> theirs = new HashSet<>();
    other.unsharedWith(this).forEach(file -> theirs.add(file.withSummariesOf(List.of())));
    return unsharedWith(other).files(file -> !theirs.contains(file));
  }

  /** The files that another set lacks altogether. */
  public List<DataFile> notIn(FileSet other) {
    Set<String> changed = other.differingFrom(this).stream().map(DataFile::path).collect(toSet());
    return differingFrom(other).stream().filter(file -> !changed.contains(file.path())).toList();
  }

  /** Those of these files that it has, by path, with whatever rows they have here. */
  public Map<String, DataFile> find(List<DataFile> files) {
    Map<String, DataFile> found = new HashMap<>();
    WantedFiles wanted = new WantedFiles(files);
    Consumer<DataFile> note =
        file -> {
          if (wanted.include(file)) {
            found.put(file.path(), file);
          }
        };
    if (!files.isEmpty()) {
      list.unlisted().forEach(note);
      manifests().forEach(list.manifests(), wanted::mayBeUnder, entry -> note.accept(entry.file()));
    }
    return found;
  }

  /** Whether it has all of these files, with the same rows. */
  public boolean containsAll(List<DataFile> files) {
    Map<String, DataFile> found = find(files);
    return files.stream().allMatch(file -> file.equals(found.get(file.path())));
  }

  /** Writes the manifests that make just these files of derived data's, and returns their list. */
  public FileList becoming(List<DataFile> wanted) {
    FileSet next = withFiles(wanted);
    List<DataFile> removed = differingFrom(next);
    List<DataFile> added = next.differingFrom(this);
    return removed.isEmpty() && added.isEmpty() ? list : rewritten(removed, added);
  }

  /** Writes the manifests for a change of derived data's files, and returns their list. */
  public FileList rewritten(List<DataFile> removed, List<DataFile> added) {
    ManifestWriter writer = new ManifestWriter(manifests());
    List<ManifestEntry> entries =
        Stream.concat(
                list.unlisted().stream().filter(Predicate.not(Set.copyOf(removed)::contains)),
                added.stream())
            .map(ManifestEntry::of)
            .toList();
    List<ManifestRef> roots = List.of();
    try {
      roots = writer.balanced(writer.plus(writer.minus(list.manifests(), removed), entries));
      return FileList.listedBy(roots);
    } finally {
      storage().discard(writer.writtenOtherThan(roots));
    }
  }

  public FileSet with(FileList others) {
    return new FileSet(location, schema, others);
  }

  public FileSet withFiles(List<DataFile> others) {
    return with(FileList.of(others));
  }

  public Manifests manifests() {
    return new Manifests(location);
  }

  private FileSet unsharedWith(FileSet other) {
    List<ManifestRef> own = manifests().unshared(list.manifests(), other.list.manifests());
    return with(new FileList(own.stream().filter(ManifestRef::isLeaf).toList(), list.unlisted()));
  }

  private List<Totals> totals() {
    List<Totals> parts = new ArrayList<>();
    manifests().read(list.manifests()).forEach(manifest -> parts.add(manifest.totals()));
    list.unlisted().forEach(file -> parts.add(ManifestEntry.of(file).totals()));
    return parts;
  }

  @Override
  public String toString() {
    return count() + " files in " + root();
  }
}
