package org.sparkmolap.aggregate.groups;

import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.spark.TaskContext;
import org.apache.spark.memory.MemoryConsumer;
import org.apache.spark.memory.MemoryMode;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * The groups of one aggregation in one task, within the memory that Spark grants.
 *
 * <p>Generated code works in rounds. A round fills the table, then hands out its groups. The first
 * round takes the input rows, and each later one the partial groups of one spill file. If memory
 * runs out, the table is written to files by hash and starts empty; such a round hands out nothing,
 * and leaves its files to later rounds.
 *
 * <p>A spill replaces the table and leaves its arrays untouched, so generated code may finish the
 * group that it is reading.
 */
public final class Groups extends MemoryConsumer {
  private static final int FIRST_CAPACITY = 256;

  /** So few groups are kept whatever they weigh, or a file might never get smaller. */
  private static final int MIN_GROUPS_TO_SPILL = 16;

  /** Hashing costs far less than shuffling a row, so it is given up late. */
  private static final int MIN_GROUPS_TO_BYPASS = 1 << 20;

  private static final double MIN_GROUPS_PER_ROW_TO_BYPASS = 0.9;
  private static final int BYPASS_TEXT_BYTES = 1 << 16;

  private final TaskContext task;
  private final GroupShape shape;
  private final boolean mayBypass;
  private final SQLMetric peakMemory;
  private final SpilledGroups files;
  private final Deque<SpilledGroups.Run> waiting = new ArrayDeque<>();
  private final long[] spilledGroup;

  private GroupTable table;

  /** The table that rows go to: the one above, or while bypassing, one for a single row. */
  private GroupTable target;

  /** The size of the target's text pool when memory was last settled. */
  private long settledTextBytes;

  private long rows;
  private long peakBytes;
  private boolean bypassing;
  private boolean reserving;

  /** The offset of the next group to hand out, or -1 while the table is being filled. */
  private int cursor = -1;

  private SpilledGroups.@Nullable Writer writer;
  private SpilledGroups.@Nullable Reader reader;
  private Thread owner = Thread.currentThread();

  /** With {@code mayBypass}, a key may be handed out more than once. */
  public Groups(GroupShape shape, boolean mayBypass, SQLMetric peakMemory, SQLMetric spillSize) {
    super(TaskContext.get().taskMemoryManager(), MemoryMode.ON_HEAP);
    this.task = TaskContext.get();
    this.shape = shape;
    this.mayBypass = mayBypass;
    this.peakMemory = peakMemory;
    this.files = new SpilledGroups(shape, task, spillSize);
    this.spilledGroup = new long[shape.words()];
    this.table = new GroupTable(shape, FIRST_CAPACITY);
    this.target = table;
    task.addTaskCompletionListener((TaskCompletionListener) ignored -> close());
  }

  /** Tells which thread runs the generated code: some operators read their input in another. */
  public void enter() {
    if (owner != Thread.currentThread()) {
      synchronized (this) {
        owner = Thread.currentThread();
      }
    }
  }

  /** A table with room for the next row's group. */
  public GroupTable tableForRow() {
    if (target.room() == 0 || target.texts().bytes() != settledTextBytes) {
      makeRoom();
    }
    rows++;
    return target;
  }

  /** A table with room for the groups of many rows, which have at most 256 keys. Never bypasses. */
  public GroupTable tableForRows(int count, int keys) {
    if (table.room() < keys || table.texts().bytes() != settledTextBytes) {
      if (!tryToGrow(keys)) {
        spillTable();
      }
      settledTextBytes = table.texts().bytes();
    }
    rows += count;
    return table;
  }

  /** Whether grouping gains so little that rows had better come singly, so that it can stop. */
  public boolean mayComeToBypass() {
    return bypassing || (table.size() >= MIN_GROUPS_TO_BYPASS / 2 && shouldBypass());
  }

  /** Whether each row is to be handed out at once, as a group of its own. */
  public boolean isBypassing() {
    return bypassing;
  }

  /** Ends the filling of the table. */
  public void endRound() {
    if (writer != null) {
      spillTable();
      queueFiles();
    }
    bypassing = false;
    target = table;
    cursor = 0;
  }

  public GroupTable table() {
    return table;
  }

  /** The next finished group of {@link #table}, or -1. */
  public int nextGroup() {
    int group = cursor;
    if (group >= table.end()) {
      return -1;
    }
    cursor += shape.words();
    return group;
  }

  /** Starts a round on the next spill file. With none left, frees everything and says false. */
  public boolean startRound() {
    if (waiting.isEmpty()) {
      close();
      return false;
    }
    dropTable(FIRST_CAPACITY);
    cursor = -1;
    reader = files.read(waiting.pop());
    return true;
  }

  /** Reads {@link #spilledGroup}, and gives the group of the table to merge it into, or -1. */
  public int nextToMerge() {
    if (reader == null || !reader.hasNext()) {
      reader = null;
      return -1;
    }
    GroupTable into = tableForRow();
    reader.next(spilledGroup, into.texts());
    return into.find(spilledGroup);
  }

  public long[] spilledGroup() {
    return spilledGroup;
  }

  @Override
  public synchronized long spill(long wanted, MemoryConsumer trigger) {
    // In the owner's thread, another consumer can only ask between two rows.
    if (reserving || owner != Thread.currentThread()) {
      return 0;
    }
    long held = getUsed();
    boolean handingOut = cursor >= 0;
    spillTable();
    if (handingOut) {
      queueFiles();
      cursor = 0;
    }
    return held;
  }

  private void makeRoom() {
    if (bypassing) {
      target.clear();
      if (target.texts().bytes() > BYPASS_TEXT_BYTES) {
        target = new GroupTable(shape, 1);
      }
    } else if (table.size() >= MIN_GROUPS_TO_BYPASS && shouldBypass()) {
      startBypassing();
    } else if (!tryToGrow(1)) {
      if (shouldBypass()) {
        startBypassing();
      } else {
        spillTable();
      }
    }
    settledTextBytes = target.texts().bytes();
  }

  private boolean shouldBypass() {
    return mayBypass
        && reader == null
        && writer == null
        && table.size() >= MIN_GROUPS_PER_ROW_TO_BYPASS * rows;
  }

  private void startBypassing() {
    bypassing = true;
    target = new GroupTable(shape, 1);
  }

  /**
   * Pays for the texts that have come, and doubles a table that lacks room. Says whether it could.
   */
  private boolean tryToGrow(int keys) {
    if (table.room() >= keys) {
      return reserve(table.bytes()) || table.size() < MIN_GROUPS_TO_SPILL;
    }
    // The old arrays live on while they are copied.
    if (!table.canGrow() || !reserve(table.bytes() + 2 * table.arrayBytes())) {
      return false;
    }
    table.grow();
    freeMemory(getUsed() - table.bytes());
    return true;
  }

  private boolean reserve(long total) {
    long missing = total - getUsed();
    if (missing <= 0) {
      return true;
    }
    reserving = true;
    try {
      long granted = acquireMemory(missing);
      if (granted < missing) {
        freeMemory(granted);
      }
      return granted == missing;
    } finally {
      reserving = false;
    }
  }

  /** Writes the groups that have not been handed out. */
  private void spillTable() {
    if (writer == null) {
      writer = files.write();
    }
    writer.append(table, Math.max(cursor, 0));
    dropTable(FIRST_CAPACITY);
  }

  private void queueFiles() {
    if (writer != null) {
      writer.finish().forEach(waiting::push);
      writer = null;
    }
  }

  private void dropTable(int newCapacity) {
    peakBytes = Math.max(peakBytes, table.size() == 0 ? 0 : table.bytes());
    freeMemory(getUsed());
    table = new GroupTable(shape, newCapacity);
    if (!bypassing) {
      target = table;
      settledTextBytes = 0;
    }
  }

  private synchronized void close() {
    dropTable(1);
    files.close();
    peakMemory.add(peakBytes);
    task.taskMetrics().incPeakExecutionMemory(peakBytes);
    peakBytes = 0;
  }
}
