package org.sparkmolap.procedure;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.catalog.WarehouseCatalog;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.derived.AtomicDerivation;
import org.sparkmolap.table.derived.DerivedKind;
import org.sparkmolap.table.derived.Source;
import org.sparkmolap.table.derived.TableSource;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteSpec;

/** A kind of derived data that exists only in this file is served like the product's own. */
class NewKindOfDerivedDataTest {
  private static final String NOW = "older_than => current_timestamp() + INTERVAL 1 MINUTE";

  record EvenState(DataVersion version, StructType schema, FileList files) {}

  /** A copy of the rows of a table whose id is even. */
  record EvenRows(Table table) implements AtomicDerivation<EvenState> {
    @Override
    public String kind() {
      return "even";
    }

    @Override
    public String name() {
      return table.toString();
    }

    @Override
    public CommitLog<EvenState> log() {
      return new CommitLog<>(table.storage(), new Path(table.folder(), "_even"), EvenState.class);
    }

    @Override
    public List<FileSet> files(EvenState state) {
      return List.of(new FileSet(log().location(), state.schema(), state.files()));
    }

    @Override
    public List<Held> held(EvenState state) {
      return List.of(new Held(name(), state.version()));
    }

    @Override
    public Optional<Source> source(String name) {
      return TableSource.newest(table);
    }

    @Override
    public Optional<EvenState> extend(SparkSession spark, EvenState state) {
      Source source = source(name()).orElseThrow();
      return source
          .addedSince(state.version())
          .map(added -> with(spark, state.files(), added, source));
    }

    @Override
    public EvenState rebuild(SparkSession spark, EvenState state) {
      Source source = source(name()).orElseThrow();
      return with(spark, FileList.EMPTY, source.rows(), source);
    }

    private EvenState with(SparkSession spark, FileList old, FileSet rows, Source source) {
      List<DataFile> files =
          FileSetWriter.write(
              FileSets.read(spark, rows).where("id % 2 = 0").coalesce(1),
              WriteSpec.into(log().location(), DataFile.FOLDER, rows.schema()));
      return new EvenState(
          source.version(),
          rows.schema(),
          new FileSet(log().location(), rows.schema(), old).rewritten(List.of(), files));
    }
  }

  public static final class Catalog extends WarehouseCatalog {
    @Override
    protected List<DerivedKind> derivedKinds() {
      return List.of(
          new DerivedKind() {
            @Override
            public List<EvenRows> in(Warehouse warehouse, Namespace namespace) {
              return namespace.tables().stream().map(EvenRows::new).toList();
            }

            @Override
            public List<EvenRows> from(Table table) {
              return List.of(new EvenRows(table));
            }
          });
    }
  }

  private final TestWarehouse warehouse =
      new TestWarehouse().create("t", "SELECT id FROM range(10)");
  private final EvenRows even = new EvenRows(warehouse.table("t"));

  @BeforeEach
  void build() {
    warehouse.spark().conf().set("spark.sql.catalog.toy", Catalog.class.getName());
    warehouse.spark().conf().set("spark.sql.catalog.toy.warehouse", warehouse.folder().toString());
    even.commit(Optional.empty(), even.rebuild(warehouse.spark(), null));
  }

  @Test
  void isListedAndRefreshed() {
    assertThat(call("list_derived('db')")).startsWith("[('even', 'db.t', ['db.t'], 'fresh', 0, ");
    assertThat(call("refresh('db')")).isEqualTo("[('even', 'db.t', 'fresh', 'none', 0, null)]");

    warehouse.append("t", "SELECT id FROM range(10, 14)");
    assertThat(call("list_derived('db')")).contains("'behind', 4, ");
    assertThat(call("refresh('db')"))
        .isEqualTo("[('even', 'db.t', 'behind', 'extended', 4, null)]");
    assertThat(ids()).containsExactlyInAnyOrder(0L, 2L, 4L, 6L, 8L, 10L, 12L);

    warehouse.sql("INSERT OVERWRITE t SELECT id FROM range(5)");
    assertThat(call("list_derived('db')")).contains("'invalid', null, ");
    assertThat(call("refresh('db')"))
        .isEqualTo("[('even', 'db.t', 'invalid', 'rebuilt', 5, null)]");
    assertThat(ids()).containsExactlyInAnyOrder(0L, 2L, 4L);
  }

  @Test
  void losesItsOldFilesToExpiry() {
    File old = onlyFile();
    warehouse.delete("t", "id > 4");
    call("refresh('db')");
    assertThat(old).exists();
    call("expire_snapshots('db.t', " + NOW + ")");
    assertThat(old).doesNotExist();
    assertThat(ids()).containsExactlyInAnyOrder(0L, 2L, 4L);
  }

  @Test
  void isVerified() {
    assertThat(call("verify('db.t')")).contains("'even db.t', 'ok'");
    assertThat(onlyFile().delete()).isTrue();
    assertThat(call("verify('db.t')")).contains("'even db.t', 'damaged'", onlyFile().getName());
  }

  private FileSet files() {
    return even.files(even.log().current().orElseThrow()).get(0);
  }

  private File onlyFile() {
    return new File(files().files().get(0).location(files().root()).toUri());
  }

  private List<Long> ids() {
    return FileSets.read(warehouse.spark(), files()).as(Encoders.LONG()).collectAsList();
  }

  private String call(String procedure) {
    return warehouse.lines("CALL toy.system." + procedure).toString();
  }
}
