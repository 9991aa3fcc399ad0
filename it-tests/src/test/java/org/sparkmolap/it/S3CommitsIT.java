package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.bench.store.S3Proxy.Fate;
import org.sparkmolap.bench.store.S3Server;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.log.CommitStateUnknownException;
import org.sparkmolap.table.log.LogHead;
import org.sparkmolap.table.storage.HadoopStorage;
import org.sparkmolap.table.storage.Storage;
import org.sparkmolap.table.upkeep.Audit;
import org.sparkmolap.table.upkeep.Expiry;
import org.sparkmolap.table.upkeep.Retention;

/**
 * Commits through S3A while requests go wrong. Each data file is named after a word, which stands
 * for its rows.
 */
class S3CommitsIT {
  private static final TableDefinition DEFINITION =
      TableDefinition.of(FieldIds.assign(new StructType().add("a", "int")));

  /** Only this user's requests go wrong. */
  /** Each case tries every request. By default there is one case for each kind of fault. */
  private static final boolean ALL_CASES = Boolean.getBoolean("s3.allCases");

  private static final String VICTIM = "victim";

  private static final Map<String, Configuration> USERS = new ConcurrentHashMap<>();

  private static S3Server server;

  @BeforeAll
  static void start() throws IOException {
    server = new S3Server();
    append(at("proof", VICTIM), "a");
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @AfterEach
  void serveAll() {
    server.proxy().serveAll();
    SQLConf.get().unsetConf(HadoopStorage.SINGLE_WRITER);
  }

  /** A writer that dies makes no later request. */
  @ParameterizedTest
  @CsvSource({
    "REFUSED, false",
    "REFUSED, true",
    "ANSWER_LOST, false",
    "ANSWER_LOST, true",
    "REPEATED, false"
  })
  void aFaultAtAnyRequestOfAnAppendLosesAndDoublesNothing(Fate fault, boolean dies) {
    assumeTrue(ALL_CASES || dies == (fault == Fate.REFUSED));
    String name = "faults-" + fault + dies;
    Table other = at(name, "other");
    append(other, "first");
    List<String> expected = new ArrayList<>(List.of("first"));
    forEachRequest(
        (step, number) ->
            number.equals(step) ? fault : number > step && dies ? Fate.REFUSED : Fate.SERVED,
        step -> {
          String word = "word" + step;
          Throwable failure = catchThrowable(() -> append(at(name, VICTIM), word));
          if (failure != null) {
            assertThat(fault).isNotEqualTo(Fate.REPEATED);
            assertThat(failure).hasStackTraceContaining("403");
          }
          if (failure == null
              || (failure instanceof CommitStateUnknownException && words(other).contains(word))) {
            expected.add(word);
          }
          assertThat(words(other)).containsExactlyInAnyOrderElementsOf(expected);
          // Or each unmarked commit would add requests to the next trial, which would never end.
          new LogHead(other.storage(), other.log().file(1).getParent())
              .advance(other.log().latest().orElseThrow(), 0);
        });
    assertThat(Audit.of(other).problems()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anotherWriterMayCommitBeforeAnyRequestOfAnAppend(boolean expires) {
    assumeTrue(ALL_CASES || expires);
    String name = "race-" + expires;
    Table other = at(name, "other");
    append(other, "first");
    List<String> expected = Collections.synchronizedList(new ArrayList<>(List.of("first")));
    forEachRequest(
        (step, number) -> {
          if (number.equals(step)) {
            for (String word :
                expires ? List.of("one" + step, "two" + step) : List.of("one" + step)) {
              append(other, word);
              expected.add(word);
            }
            if (expires) {
              Expiry.expire(other, new Retention(Optional.of(Instant.MAX), 1));
            }
          }
          return Fate.SERVED;
        },
        step -> {
          String word = "word" + step;
          Throwable failure = catchThrowable(() -> append(at(name, VICTIM), word));
          // A commit cannot be confirmed if it expires before its writer looks again.
          assertThat(failure == null || (expires && failure instanceof CommitStateUnknownException))
              .as("%s", failure)
              .isTrue();
          if (failure == null || words(other).contains(word)) {
            expected.add(word);
          }
          assertThat(words(other)).containsExactlyInAnyOrderElementsOf(expected);
        });
  }

  @Test
  void aCommitThatOverlapsAnotherRequestIsTriedAgain() {
    AtomicInteger overlaps = new AtomicInteger(3);
    server
        .proxy()
        .decide(
            request ->
                request.conditional() && overlaps.getAndDecrement() > 0
                    ? Fate.OVERLAPPED
                    : Fate.SERVED);
    append(at("overlapped", VICTIM), "a");
    assertThat(overlaps.get()).isNegative();
    assertThat(words(at("overlapped", "other"))).containsExactly("a");
  }

  @Test
  void aStoreThatIgnoresTheConditionNeedsTheUsersWord() {
    server.proxy().decide(request -> Fate.CONDITION_IGNORED);
    Table table = at("ignoring", "newcomer");
    assertThatThrownBy(() -> append(table, "a"))
        .hasMessageContainingAll("overwrote", "spark.molap.singleWriter=true");
    assertThat(table.storage().filesUnder(table.folder())).isEmpty();

    SQLConf.get().setConfString(HadoopStorage.SINGLE_WRITER, "true");
    append(table, "a");
    assertThat(words(table)).containsExactly("a");
  }

  /** The other writer appends to the old table, or creates a new one if that has gone. */
  @Test
  void aDropTakesAllOfTheOldTableAndNothingOfANewOne() {
    AtomicReference<Throwable> failure = new AtomicReference<>();
    forEachRequest(
        (step, number) -> {
          if (number.equals(step)) {
            failure.set(catchThrowable(() -> append(at("dropped" + step, "other"), "new")));
          }
          return Fate.SERVED;
        },
        step -> {
          Table other = at("dropped" + step, "other");
          append(other, "old");

          at("dropped" + step, VICTIM).drop();
          assertThat(failure.get()).isNull();
          assertThat(words(other)).isIn(List.of(), List.of("new"));
        });
  }

  @Test
  void aDropThatDiesLeavesTheWholeTableOrNone() {
    forEachRequest(
        (step, number) -> number >= step ? Fate.REFUSED : Fate.SERVED,
        step -> {
          Table other = at("died" + step, "other");
          append(other, "a");
          append(other, "b");
          Throwable failure = catchThrowable(at("died" + step, VICTIM)::drop);
          assertThat(words(other)).isIn(List.of(), failure == null ? List.of() : List.of("a", "b"));
        });
  }

  @Test
  void expiryDeletesManyFilesInOneRequest() {
    Table table = at("bulk", VICTIM);
    table
        .beginCreate(DEFINITION)
        .append(IntStream.range(0, 40).mapToObj(i -> write(table, "old")).toList());
    table.begin(table.current()).overwrite(List.of(write(table, "new")));
    server.proxy().takeRequests();

    assertThat(Expiry.expire(table, new Retention(Optional.of(Instant.MAX), 1)).dataFiles())
        .isEqualTo(40);
    assertThat(server.proxy().takeRequests()).hasSizeLessThan(25);
    assertThat(
            table
                .storage()
                .filesUnder(new org.apache.hadoop.fs.Path(table.folder(), DataFile.FOLDER)))
        .hasSize(1);
  }

  /** Runs a trial for the victim's first request, its second, and so on until it makes no more. */
  private static void forEachRequest(BiFunction<Integer, Integer, Fate> fates, IntConsumer trial) {
    for (int step = 0; ; step++) {
      int now = step;
      AtomicInteger requests = new AtomicInteger();
      server
          .proxy()
          .decide(
              request ->
                  request.accessKey().equals(VICTIM)
                      ? fates.apply(now, requests.getAndIncrement())
                      : Fate.SERVED);
      trial.accept(step);
      if (requests.get() <= step) {
        assertThat(step).isGreaterThan(8);
        return;
      }
      assertThat(step).isLessThan(100);
    }
  }

  private static Table at(String name, String user) {
    return Table.at(
        S3Server.ROOT + "/" + name,
        USERS.computeIfAbsent(
            user,
            first -> {
              Configuration conf = new Configuration();
              server.settings(user).forEach(conf::set);
              return conf;
            }));
  }

  private static void append(Table table, String word) {
    table
        .latest()
        .map(table::begin)
        .orElseGet(() -> table.beginCreateOrAppend(DEFINITION))
        .append(List.of(write(table, word)));
  }

  private static DataFile write(Table table, String word) {
    DataFile file =
        new DataFile(
            DataFile.FOLDER + "/" + word + "." + UUID.randomUUID() + DataFile.SUFFIX,
            1,
            1,
            1,
            DataFile.NO_BUCKET,
            0,
            Map.of());
    return Storage.attempt(
        "write",
        table.folder(),
        () -> {
          table.storage().write(file.location(table.folder()), new byte[1]);
          return file;
        });
  }

  /** The current rows, whose files must all be there. */
  private static List<String> words(Table table) {
    List<DataFile> files =
        table.latest().map(snapshot -> snapshot.files().files()).orElse(List.of());
    assertThat(
            table
                .storage()
                .filesUnder(new org.apache.hadoop.fs.Path(table.folder(), DataFile.FOLDER)))
        .extracting(Storage.StoredFile::path)
        .containsAll(files.stream().map(file -> file.location(table.folder())).toList());
    return files.stream().map(file -> file.path().split("[/.]")[1]).sorted().toList();
  }
}
