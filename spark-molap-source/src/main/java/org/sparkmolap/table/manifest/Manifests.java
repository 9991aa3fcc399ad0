package org.sparkmolap.table.manifest;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.UncheckedExecutionException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.MetadataFiles;

/**
 * Reads the manifests of a table or of derived data. They form trees, whose leaves list the data
 * files. Commits share all of a tree that they do not change.
 */
public record Manifests(Location root) {
  public static final String FOLDER = "_manifests";

  private static final int CACHE_PERCENT = 5;

  /** Names are random and contents never change, so an entry is never stale. */
  private static final Cache<Location, Manifest> CACHE =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumWeight(Runtime.getRuntime().maxMemory() / 100 * CACHE_PERCENT)
          .<Location, Manifest>weigher((file, manifest) -> manifest.memory())
          .build();

  /** One of format 1 may be larger than all of the other cache, and takes long to read. */
  private static final Cache<Location, Manifest> UNBOUNDED =
      CacheBuilder.newBuilder().maximumSize(2000).softValues().build();

  public Path folder() {
    return new Path(root.path(), FOLDER);
  }

  public Path file(String name) {
    return new Path(folder(), name);
  }

  /** Threads that want the same one share a request. */
  public Manifest read(ManifestRef ref) {
    try {
      return cacheOf(ref).get(key(ref.name()), () -> readFromStorage(ref.name(), ref.length()));
    } catch (ExecutionException | UncheckedExecutionException e) {
      Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
      throw new IllegalStateException(e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Whoever needs it meets the same failure.
  public void readAhead(ManifestRef ref) {
    if (cacheOf(ref).getIfPresent(key(ref.name())) == null) {
      Requests.start(() -> read(ref));
    }
  }

  /** In their order, and side by side. */
  public Iterable<Manifest> read(List<ManifestRef> refs) {
    return refs.stream().allMatch(ref -> cacheOf(ref).getIfPresent(key(ref.name())) != null)
        ? Iterables.transform(refs, this::read)
        : Requests.ahead(root.storage().client(), refs, this::read);
  }

  /** Past the cache. The length is 0 if it is not known. */
  public Manifest readFromStorage(String name, long length) {
    return ManifestCodec.decode(
        file(name), MetadataFiles.payload(root.storage(), file(name), length));
  }

  /** Visits the entries in their order, but none under a manifest whose totals fail a test. */
  public void forEach(
      List<ManifestRef> refs, Predicate<Totals> wanted, Consumer<ManifestEntry> visit) {
    for (Manifest manifest : read(refs)) {
      if (wanted.test(manifest.totals())) {
        manifest.entries().forEach(visit);
        forEach(
            manifest.children().stream()
                .filter(child -> wanted.test(child.totals()))
                .map(Manifest.Child::ref)
                .toList(),
            wanted,
            visit);
      }
    }
  }

  /** These manifests and all under them, by name. It reads no leaf. */
  public Map<String, ManifestRef> reachable(Collection<ManifestRef> refs) {
    return reachable(refs, branch -> read(branch).children());
  }

  /** The same, with a way to read a branch that may make up for damage. */
  public Map<String, ManifestRef> reachable(
      Collection<ManifestRef> refs, Function<ManifestRef, List<Manifest.Child>> children) {
    Map<String, ManifestRef> found = new LinkedHashMap<>();
    for (Collection<ManifestRef> level = refs; !level.isEmpty(); ) {
      List<ManifestRef> branches = new ArrayList<>();
      for (ManifestRef ref : level) {
        if (found.putIfAbsent(ref.name(), ref) == null && !ref.isLeaf()) {
          branches.add(ref);
        }
      }
      List<ManifestRef> below = new ArrayList<>();
      for (List<Manifest.Child> listed :
          Requests.ahead(root.storage().client(), branches, children)) {
        listed.forEach(child -> below.add(child.ref()));
      }
      level = below;
    }
    return found;
  }

  /** Those under the first manifests that are not under the second. */
  public List<ManifestRef> unshared(List<ManifestRef> refs, List<ManifestRef> others) {
    Map<String, ManifestRef> own = reachable(refs);
    own.keySet().removeAll(reachable(others).keySet());
    return List.copyOf(own.values());
  }

  /** Spares the writer's next query the request. */
  void remember(String name, byte[] payload) {
    CACHE.put(key(name), ManifestCodec.decode(file(name), payload));
  }

  private static Cache<Location, Manifest> cacheOf(ManifestRef ref) {
    return ref.length() > 0 ? CACHE : UNBOUNDED;
  }

  private Location key(String name) {
    return new Location(root.storage(), file(name));
  }
}
