package org.sparkmolap.table.manifest;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.sparkmolap.table.DataFile;

/**
 * Chooses among listed files by their totals. It reads only the manifests that the test leaves
 * open, and names a manifest in place of its files where it takes them all. So the result stays
 * small however many files it stands for.
 */
public final class FileSearch {
  /** How many of some files' rows are wanted, as far as their totals tell. */
  public enum Match {
    NONE,
    SOME,
    ALL
  }

  private final Manifests manifests;
  private final Function<Totals, Match> test;
  private final UnaryOperator<DataFile> trim;
  private final Consumer<Totals> found;
  private final List<ManifestRef> whole = new ArrayList<>();
  private final List<DataFile> single = new ArrayList<>();

  /**
   * @param trim makes of a single file what the result is to hold
   * @param found is given totals that add up to the result's
   */
  public FileSearch(
      Manifests manifests,
      Function<Totals, Match> test,
      UnaryOperator<DataFile> trim,
      Consumer<Totals> found) {
    this.manifests = manifests;
    this.test = test;
    this.trim = trim;
    this.found = found;
  }

  /** The files that may hold a wanted row. It is called once. */
  public FileList in(FileList files) {
    searchManifests(files.manifests());
    searchEntries(files.unlisted().stream().map(ManifestEntry::of).toList());
    return new FileList(whole, single);
  }

  /** This and the next return whether they took all. */
  private boolean searchManifests(List<ManifestRef> refs) {
    boolean all = true;
    Iterator<Manifest> read = manifests.read(refs).iterator();
    for (ManifestRef ref : refs) {
      all &= search(ref, read.next());
    }
    return all;
  }

  private boolean searchEntries(List<ManifestEntry> entries) {
    boolean all = true;
    for (ManifestEntry entry : entries) {
      Totals totals = entry.totals();
      if (test.apply(totals) == Match.NONE) {
        all = false;
      } else {
        found.accept(totals);
        single.add(trim.apply(entry.file()));
      }
    }
    return all;
  }

  private boolean search(ManifestRef ref, Manifest manifest) {
    Match match = test.apply(manifest.totals());
    if (match != Match.SOME) {
      return take(ref, manifest.totals(), match);
    }
    int wholeBefore = whole.size();
    int singleBefore = single.size();
    boolean all = searchEntries(manifest.entries());
    List<ManifestRef> open = new ArrayList<>();
    for (Manifest.Child child : manifest.children()) {
      Match below = test.apply(child.totals());
      if (below == Match.SOME) {
        open.add(child.ref());
      } else {
        all &= take(child.ref(), child.totals(), below);
      }
    }
    all &= searchManifests(open);
    if (all) {
      whole.subList(wholeBefore, whole.size()).clear();
      single.subList(singleBefore, single.size()).clear();
      whole.add(ref);
    }
    return all;
  }

  private boolean take(ManifestRef ref, Totals totals, Match match) {
    if (match == Match.ALL) {
      found.accept(totals);
      whole.add(ref);
    }
    return match == Match.ALL;
  }
}
