package org.sparkmolap.table.manifest;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Sets;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.Envelope;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.storage.Storage;

/**
 * Writes the manifests of one commit. Each method takes the manifests that a state names itself,
 * its <em>roots</em>, and returns the new ones.
 *
 * <p>New files get a leaf of their own. Small roots of one height are merged once there are many,
 * and full ones move under a branch. So a state has few roots, no manifest is large, and an entry
 * is written again only a logarithmic number of times.
 */
public final class ManifestWriter {
  private static final int MERGE_AT = 8;

  /** The most that a manifest lists, by {@link #weight}. */
  private static final int MOST_WEIGHT = 512 << 10;

  /** A merge of small manifests then writes less than twice the most. */
  private static final int FULL_WEIGHT = MOST_WEIGHT / 4;

  /** However wide the table, so that trees stay low. */
  private static final int LEAST_LISTED = 4;

  private final Manifests manifests;

  /** By name, with the manifests that each lists. */
  private final Map<String, List<String>> written = new ConcurrentHashMap<>();

  public ManifestWriter(Manifests manifests) {
    this.manifests = manifests;
  }

  public List<ManifestRef> plus(List<ManifestRef> roots, List<ManifestEntry> entries) {
    return Stream.concat(roots.stream(), leaves(entries).stream()).toList();
  }

  /** Writes anew the manifests that list one of these files, and those above them. */
  public List<ManifestRef> minus(List<ManifestRef> roots, List<DataFile> files) {
    return replaced(roots, files, Map.of());
  }

  /**
   * The same, but a file whose path has a successor stays as that, with the versions that it had.
   */
  public List<ManifestRef> replaced(
      List<ManifestRef> roots, List<DataFile> files, Map<String, DataFile> successors) {
    return files.isEmpty() ? roots : edited(roots, new Edit(new WantedFiles(files), successors));
  }

  private record Edit(WantedFiles files, Map<String, DataFile> successors) {
    Stream<ManifestEntry> apply(ManifestEntry entry) {
      return files.include(entry.file())
          ? Stream.ofNullable(successors.get(entry.file().path()))
              .map(file -> new ManifestEntry(file, entry.first(), entry.last()))
          : Stream.of(entry);
    }
  }

  /** The same entries under few roots, none of which is of format 1. */
  public List<ManifestRef> balanced(List<ManifestRef> roots) {
    List<ManifestRef> rest = new ArrayList<>();
    for (ManifestRef root : roots) {
      rest.addAll(root.length() > 0 ? List.of(root) : leaves(manifests.read(root).entries()));
    }
    List<ManifestRef> result = new ArrayList<>();
    for (int height = 0; !rest.isEmpty(); height++) {
      int now = height;
      List<ManifestRef> level = merged(rest.stream().filter(ref -> ref.height() == now).toList());
      rest.removeIf(ref -> ref.height() == now);
      List<ManifestRef> full = level.stream().filter(ManifestRef::full).toList();
      if (full.size() >= LEAST_LISTED) {
        rest.addAll(branches(height + 1, childrenFor(full)));
        level = level.stream().filter(ref -> !ref.full()).toList();
      }
      result.addAll(0, level);
    }
    return result;
  }

  /** Lists these in a new manifest, which keeps upkeep off them until it is deleted. */
  public void protect(List<ManifestRef> roots) {
    branches(1 + roots.stream().mapToInt(ManifestRef::height).max().orElse(0), childrenFor(roots));
  }

  /** The manifests that this began to write, other than those under these roots. */
  public List<Path> writtenOtherThan(List<ManifestRef> roots) {
    Map<String, List<String>> unused = new HashMap<>(written);
    Deque<String> used = new ArrayDeque<>(roots.stream().map(ManifestRef::name).toList());
    while (!used.isEmpty()) {
      used.addAll(requireNonNullElse(unused.remove(used.remove()), List.of()));
    }
    return unused.keySet().stream().map(manifests::file).toList();
  }

  private List<ManifestRef> edited(List<ManifestRef> refs, Edit edit) {
    List<ManifestRef> result = new ArrayList<>();
    Iterator<Manifest> read = manifests.read(refs).iterator();
    for (ManifestRef ref : refs) {
      result.addAll(edited(ref, read.next(), edit));
    }
    return result;
  }

  private List<ManifestRef> edited(ManifestRef ref, Manifest manifest, Edit edit) {
    if (ref.isLeaf()) {
      List<ManifestEntry> kept = manifest.entries().stream().flatMap(edit::apply).toList();
      return kept.equals(manifest.entries()) ? List.of(ref) : leaves(kept);
    }
    List<ManifestRef> suspects =
        manifest.children().stream()
            .filter(child -> edit.files().mayBeUnder(child.totals()))
            .map(Manifest.Child::ref)
            .toList();
    List<ManifestRef> left = edited(suspects, edit);
    if (left.equals(suspects)) {
      return List.of(ref);
    }
    Set<ManifestRef> gone = Sets.difference(Set.copyOf(suspects), Set.copyOf(left));
    List<Manifest.Child> children = new ArrayList<>(manifest.children());
    children.removeIf(child -> gone.contains(child.ref()));
    children.addAll(childrenFor(left.stream().filter(one -> !suspects.contains(one)).toList()));
    return branches(ref.height(), children);
  }

  /**
   * Merges the newest small manifests of one height once there are many, none of them larger than
   * all after it. Their sizes then fall steeply from old to new.
   */
  private List<ManifestRef> merged(List<ManifestRef> level) {
    List<ManifestRef> small = level.stream().filter(ref -> !ref.full()).toList();
    int start = small.size();
    long after = 0;
    for (int i = small.size() - 1; i >= 0; i--) {
      if (small.get(i).files() <= after) {
        start = i;
      }
      after += small.get(i).files();
    }
    List<ManifestRef> run = small.subList(start, small.size());
    if (run.size() < MERGE_AT) {
      return level;
    }
    List<ManifestEntry> entries = new ArrayList<>();
    List<Manifest.Child> children = new ArrayList<>();
    for (Manifest manifest : manifests.read(run)) {
      entries.addAll(manifest.entries());
      children.addAll(manifest.children());
    }
    List<ManifestRef> result = new ArrayList<>(level);
    result.removeAll(run);
    result.addAll(leaves(entries));
    result.addAll(branches(run.get(0).height(), children));
    return result;
  }

  /** Their summaries are copied, or each would keep its whole manifest in memory. */
  private List<Manifest.Child> childrenFor(List<ManifestRef> refs) {
    List<Manifest.Child> children = new ArrayList<>();
    for (Manifest manifest : manifests.read(refs)) {
      children.add(new Manifest.Child(refs.get(children.size()), manifest.totals().detached()));
    }
    return children;
  }

  private List<ManifestRef> leaves(List<ManifestEntry> entries) {
    return write(0, entries, ManifestEntry::totals, ManifestCodec::encodeLeaf, some -> List.of());
  }

  private List<ManifestRef> branches(int height, List<Manifest.Child> children) {
    return write(
        height,
        children,
        Manifest.Child::totals,
        some -> ManifestCodec.encodeBranch(height, some),
        some -> some.stream().map(child -> child.ref().name()).toList());
  }

  private record Chunk<T>(List<T> listed, long weight) {}

  private <T> List<ManifestRef> write(
      int height,
      List<T> listed,
      Function<T, Totals> totals,
      Function<List<T>, byte[]> encode,
      Function<List<T>, List<String>> names) {
    List<Chunk<T>> chunks = new ArrayList<>();
    long weight = 0;
    for (int from = 0, to = 1; to <= listed.size(); to++) {
      weight += weight(totals.apply(listed.get(to - 1)));
      if (to == listed.size() || (weight >= MOST_WEIGHT && to - from >= LEAST_LISTED)) {
        chunks.add(new Chunk<>(listed.subList(from, to), weight));
        from = to;
        weight = 0;
      }
    }
    return Requests.all(
        manifests.root().storage().client(),
        chunks,
        chunk -> {
          String name = UUID.randomUUID() + ManifestRef.SUFFIX;
          written.put(name, names.apply(chunk.listed()));
          int length = store(name, encode.apply(chunk.listed()));
          Totals sum = Totals.of(chunk.listed().stream().map(totals).toList(), Set.of());
          boolean full = chunk.weight() >= FULL_WEIGHT && chunk.listed().size() >= LEAST_LISTED;
          return new ManifestRef(name, length, height, full, sum.files(), sum.rows(), sum.bytes());
        });
  }

  private int store(String name, byte[] payload) {
    byte[] bytes = Envelope.wrap(payload);
    try {
      manifests.root().storage().write(manifests.file(name), bytes);
    } catch (IOException e) {
      throw Storage.failure("write", manifests.file(name), e);
    }
    manifests.remember(name, payload);
    return bytes.length;
  }

  /** About the bytes that one entry or child takes before compression. */
  private static long weight(Totals listed) {
    long weight = 128;
    for (ColumnSummary summary : listed.summaries().values()) {
      weight += 8 + length(summary.lower()) + length(summary.upper());
    }
    return weight;
  }

  private static int length(byte @Nullable [] bound) {
    return bound == null ? 0 : bound.length;
  }
}
