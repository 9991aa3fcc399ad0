package org.sparkmolap.table.deletion;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;
import org.sparkmolap.table.storage.Location;

/** Gathers the addresses of the rows that one task deletes. */
public final class MarkWriter {
  /** A position takes two bytes at most. */
  private static final int MOST_HELD = 4 << 20;

  private final Location root;
  private final Map<Long, RoaringBitmap> held = new LinkedHashMap<>();
  private final List<Marks> written = new ArrayList<>();
  private int count;
  private long lastFile;
  private @Nullable RoaringBitmap last;

  public MarkWriter(Location root) {
    this.root = root;
  }

  /** Takes the two parts of a {@link RowAddress}. */
  public void add(long file, long position) {
    if (last == null || file != lastFile) {
      last = held.computeIfAbsent(file, first -> new RoaringBitmap());
      lastFile = file;
    }
    last.add(Math.toIntExact(position));
    if (++count == MOST_HELD) {
      flush();
    }
  }

  public Marks finish() {
    flush();
    return Marks.union(written);
  }

  /** Deletes what it has written. */
  public void abort() {
    Marks.union(written).discard(root);
  }

  private void flush() {
    if (count > 0) {
      Iterator<DeletionVector> vectors = VectorFile.write(root, held.values()).iterator();
      Map<Long, List<DeletionVector>> byFile = new HashMap<>();
      held.keySet().forEach(file -> byFile.put(file, List.of(vectors.next())));
      written.add(new Marks(byFile));
      held.clear();
      last = null;
      count = 0;
    }
  }
}
