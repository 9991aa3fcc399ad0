package org.sparkmolap.join.runtime;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.apache.spark.memory.TaskMemoryManager;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.spill.SpillFiles;
import org.sparkmolap.base.spill.SpillSpace;
import org.sparkmolap.join.runtime.memory.JoinMemory;
import org.sparkmolap.join.runtime.memory.Records;
import org.sparkmolap.join.runtime.table.BuildTable;

/**
 * One task's hash join with dynamic destaging.
 *
 * <p>The caller adds the build rows to {@link #table}, and calls {@link #endBuild}. It then hands
 * over each probe row with {@link #probe}, and takes that row's results with {@link #advance}.
 * After {@link #endProbe}, {@code advance} gives all remaining results: the build rows that an
 * outer, semi or anti join keeps, and the join of everything that was destaged.
 *
 * <p>Generated code probes the table itself, and comes here only to {@link #defer} a row or to
 * {@link #suspend} a long chain.
 */
public final class DestagingJoin implements AutoCloseable {
  /** How many results generated code may pile up before it must let the consumer take them. */
  private static final int MAX_BUFFERED_RESULTS = 256;

  private enum State {
    /** The first round's table is being filled from the build side. */
    BUILDING,
    /** Probe rows arrive. Those of destaged packets go to disk. */
    PROBING,
    /** As before, but one probe row has results left, and later ones wait behind it. */
    SUSPENDED,
    /** Both inputs have ended, and the schedule's rounds follow one another. */
    DRAINING,
    /** All memory and files have been given up. */
    CLOSED
  }

  private record WaitingRow(long word, UnsafeRow row) {}

  private final JoinShape shape;
  private final @Nullable BiPredicate<UnsafeRow, UnsafeRow> condition;
  private final Consumer<JoinStatistics> whenClosed;
  private final JoinContext context;
  private final Schedule schedule;
  private final JoinResult result;
  private final Queue<WaitingRow> waiting = new ArrayDeque<>(1);
  private final long openedNanos = System.nanoTime();
  private State state = State.BUILDING;
  private RoundJoin current;
  private int rounds;
  private int bufferedResults;

  /**
   * @param condition takes a probe row and a build row that have the same word
   */
  public DestagingJoin(
      JoinShape shape,
      @Nullable BiPredicate<UnsafeRow, UnsafeRow> condition,
      TaskMemoryManager taskMemory,
      MemoryPlan plan,
      SpillSpace spillSpace,
      Consumer<JoinStatistics> whenClosed) {
    this.shape = shape;
    this.condition = condition;
    this.whenClosed = whenClosed;
    JoinStatistics statistics = new JoinStatistics();
    JoinMemory memory = new JoinMemory(taskMemory, plan.limit(), this::shrinkTo);
    this.context =
        new JoinContext(
            plan, memory, new SpillFiles(spillSpace, "the join", statistics::spilled), statistics);
    this.schedule = new Schedule(context);
    this.result = new JoinResult(shape);
    Side build = new Side(false, shape.buildFate(), shape.buildFields(), null);
    Side probe = new Side(true, shape.probeFate(), shape.probeFields(), null);
    this.current = open(new Round(build, probe, List.of(), false, 0));
  }

  /** The table of the build side. Valid until {@link #endProbe}. */
  public BuildTable table() {
    return current.table();
  }

  /** Always the same object, which {@link #advance} fills. */
  public JoinResult result() {
    return result;
  }

  public void endBuild() {
    table().seal();
    context.statistics().buildNanos = System.nanoTime() - openedNanos;
    boolean probeIsFutile = table().hasNoKeys() && !shape.probeFate().keeps(false);
    state = probeIsFutile ? State.DRAINING : State.PROBING;
  }

  /** To be called whenever the consumer asks for more rows. */
  public void enter() {
    context.memory().adoptThread();
    bufferedResults = 0;
  }

  public boolean wantsProbeRows() {
    return state == State.PROBING || state == State.SUSPENDED;
  }

  /** The row must stay as it is until {@link #advance} returns false. */
  public void probe(long word, UnsafeRow row) {
    current.start(word, 0, row);
  }

  /** Like {@link #probe}, for a row whose key is NULL. */
  public void probeKeyless(UnsafeRow row) {
    current.start(0, Records.KEYLESS, row);
  }

  /** While this holds, the cursor is taken, and probe rows that need it must be deferred. */
  public boolean isSuspended() {
    return state == State.SUSPENDED;
  }

  /** Takes a probe row that cannot be joined now. Its results will come from {@link #advance}. */
  public void defer(long word, UnsafeRow row) {
    if (isSuspended()) {
      // Few can arrive: the producer stops as soon as it sees that results are buffered.
      waiting.add(new WaitingRow(word, row.copy()));
    } else {
      table().defer(word, 0, row);
    }
  }

  /** Counts a result of generated code, and says whether its chain should be suspended. */
  public boolean hasBufferedEnough() {
    return ++bufferedResults > MAX_BUFFERED_RESULTS && table().cursor().mayHaveMore();
  }

  /** Leaves the rest of the cursor's rows to {@link #advance}. The probe row has had a match. */
  public void suspend(UnsafeRow row) {
    current.resume(row.copy());
    state = State.SUSPENDED;
  }

  public void endProbe() {
    if (wantsProbeRows()) {
      state = State.DRAINING;
    }
  }

  /** Sets {@link #result} to the next row. False if there is none before more probe rows come. */
  public boolean advance() {
    if (state == State.CLOSED) {
      return false;
    }
    return current.nextOfRow() || (state != State.PROBING && advanceBacklog());
  }

  private boolean advanceBacklog() {
    for (WaitingRow next = waiting.poll(); next != null; next = waiting.poll()) {
      probe(next.word(), next.row());
      if (current.nextOfRow()) {
        return true;
      }
    }
    if (state == State.SUSPENDED) {
      state = State.PROBING;
    }
    while (state == State.DRAINING) {
      if (current.nextOfRest()) {
        return true;
      }
      startNextRound();
    }
    return false;
  }

  private void startNextRound() {
    schedule.finished(current.round(), table().destagedPackets());
    table().close();
    Round round = schedule.next();
    if (round == null) {
      close();
      return;
    }
    current = open(round);
    table().load(round.heldRuns(), round.tableBytes() > context.plan().splitBytes());
    table().seal();
  }

  private RoundJoin open(Round round) {
    return new RoundJoin(context, rounds++, round, shape.returnsPairs(), condition, result);
  }

  private void shrinkTo(long bytes) {
    if (context.memory().held() > context.plan().floorBytes()) {
      table().shrinkTo(bytes);
    }
  }

  /** Gives up all memory and files, at any stage. It may be called again. */
  @Override
  public void close() {
    if (state == State.CLOSED) {
      return;
    }
    state = State.CLOSED;
    try {
      table().close();
      context.memory().trim();
    } finally {
      context.files().close();
    }
    context.statistics().peakMemory = context.memory().peak();
    whenClosed.accept(context.statistics());
  }
}
