package org.sparkmolap.table;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.table.storage.Storage;

/**
 * The immutable files that list a table's data files. Snapshots share them, so an append writes
 * little however large the table is, and small ones are merged so that a snapshot has few.
 */
public final class Manifests {
  public static final String FOLDER = "_manifests";
  static final String SUFFIX = ".manifest";
  private static final int MERGE_AT = 8;

  /** Names are random and contents never change, so an entry is never stale. */
  private static final Cache<Path, Content> CACHE =
      CacheBuilder.newBuilder().maximumSize(2000).softValues().build();

  private final Storage storage;
  private final Path root;
  private final List<String> written = new ArrayList<>();

  Manifests(Storage storage, Path root) {
    this.storage = storage;
    this.root = root;
  }

  /** A manifest as a snapshot lists it, with the totals of its files. */
  record Reference(String name, int files, long rows, long bytes) {
    Reference {
      if (!name.matches("[0-9a-f-]+\\.manifest")) {
        throw SourceError.INVALID_MANIFEST_NAME.with(name).illegalArgument();
      }
    }
  }

  /** A data file whose rows came with the versions from {@code first} to {@code last}. */
  public record Entry(DataFile file, long first, long last) {}

  record Content(List<Entry> entries) {}

  Path root() {
    return root;
  }

  public Path folder() {
    return new Path(root, FOLDER);
  }

  Path file(String name) {
    return new Path(folder(), name);
  }

  List<Entry> entries(List<Reference> manifests) {
    List<Entry> entries = new ArrayList<>();
    for (Reference manifest : manifests) {
      Path file = file(manifest.name());
      Content content = CACHE.getIfPresent(file);
      if (content == null) {
        content = read(file);
        CACHE.put(file, content);
      }
      entries.addAll(content.entries());
    }
    return entries;
  }

  public List<Path> filesOf(Commit<TableState> commit) {
    return commit.state().manifests().stream().map(manifest -> file(manifest.name())).toList();
  }

  /** What a manifest lists, by location. It is read from storage, not from the cache. */
  public Map<Path, DataFile> dataFiles(Path manifest) {
    Map<Path, DataFile> files = new LinkedHashMap<>();
    read(manifest).entries().forEach(entry -> files.put(entry.file().location(root), entry.file()));
    return files;
  }

  private Content read(Path file) {
    return MetadataFiles.read(storage, file, Content.class);
  }

  /** Writes a manifest, unless there are no entries. */
  List<Reference> write(List<Entry> entries) {
    if (entries.isEmpty()) {
      return List.of();
    }
    String name = UUID.randomUUID() + SUFFIX;
    written.add(name);
    MetadataFiles.write(storage, file(name), new Content(entries));
    long rows = entries.stream().mapToLong(entry -> entry.file().rows()).sum();
    long bytes = entries.stream().mapToLong(entry -> entry.file().bytes()).sum();
    return List.of(new Reference(name, entries.size(), rows, bytes));
  }

  /** The manifests that this instance began to write, other than these. */
  List<Path> writtenOtherThan(List<Reference> used) {
    List<String> names = used.stream().map(Reference::name).toList();
    return written.stream().filter(name -> !names.contains(name)).map(this::file).toList();
  }

  /** Rewrites those manifests that list one of these data files, without it. */
  List<Reference> without(List<Reference> manifests, Set<String> paths) {
    List<Reference> result = new ArrayList<>();
    for (Reference manifest : manifests) {
      List<Entry> kept =
          entries(List.of(manifest)).stream()
              .filter(entry -> !paths.contains(entry.file().path()))
              .toList();
      result.addAll(kept.size() == manifest.files() ? List.of(manifest) : write(kept));
    }
    return result;
  }

  /**
   * Merges the newest manifests once there are many, none of them larger than all after it. Sizes
   * then fall steeply from old to new, so an entry is rewritten only a logarithmic number of times.
   */
  List<Reference> merged(List<Reference> manifests) {
    int start = manifests.size();
    long after = 0;
    for (int i = manifests.size() - 1; i >= 0; i--) {
      if (manifests.get(i).files() <= after) {
        start = i;
      }
      after += manifests.get(i).files();
    }
    if (manifests.size() - start < MERGE_AT) {
      return manifests;
    }
    List<Reference> result = new ArrayList<>(manifests.subList(0, start));
    result.addAll(write(entries(manifests.subList(start, manifests.size()))));
    return result;
  }
}
