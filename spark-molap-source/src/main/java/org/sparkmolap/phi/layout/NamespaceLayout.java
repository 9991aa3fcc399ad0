package org.sparkmolap.phi.layout;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.derived.AtomicDerivation;
import org.sparkmolap.table.derived.DerivedKind;
import org.sparkmolap.table.derived.Freshness;
import org.sparkmolap.table.derived.Source;
import org.sparkmolap.table.derived.TableSource;
import org.sparkmolap.table.log.CommitConflictException;
import org.sparkmolap.table.log.CommitLog;

/** A namespace's layout, which need not exist, as derived data. */
public record NamespaceLayout(Namespace namespace) implements AtomicDerivation<Layout> {
  public static final DerivedKind KIND =
      new DerivedKind() {
        @Override
        public List<NamespaceLayout> in(Warehouse warehouse, Namespace namespace) {
          return List.of(new NamespaceLayout(namespace));
        }

        @Override
        public List<NamespaceLayout> from(Table table) {
          return table
              .namespace()
              .map(NamespaceLayout::new)
              .filter(layout -> layout.log().exists())
              .stream()
              .toList();
        }
      };

  /** Asks for what the layout was last asked for. */
  private static final Request UNCHANGED = new Request(null, null, null);

  @Override
  public String kind() {
    return "layout";
  }

  @Override
  public String name() {
    return namespace.name();
  }

  @Override
  public String label() {
    return kind();
  }

  @Override
  public CommitLog<Layout> log() {
    return Layout.log(namespace);
  }

  @Override
  public List<FileSet> files(Layout layout) {
    return layout.parts().map(part -> part.fileSet(namespace.layoutLocation())).toList();
  }

  @Override
  public List<Held> held(Layout layout) {
    return layout.tables().entrySet().stream()
        .map(part -> new Held(name() + "." + part.getKey(), part.getValue().version()))
        .toList();
  }

  @Override
  public Optional<Source> source(String table) {
    return TableSource.newest(namespace.table(table.substring(name().length() + 1)));
  }

  /**
   * A shared table has no rows in the layout, so after any change only its key is checked again.
   */
  @Override
  public Freshness freshness(Layout layout) {
    Freshness all = Freshness.FRESH;
    for (Map.Entry<String, TablePart> entry : layout.tables().entrySet()) {
      Optional<Source> source = TableSource.newest(namespace.table(entry.getKey()));
      TablePart part = entry.getValue();
      Freshness one =
          source
              .map(
                  rows ->
                      Freshness.of(
                          part.version(), rows, changes -> layout.follows(entry.getKey(), changes)))
              .orElse(Freshness.invalid(0));
      all =
          all.and(
              source.isPresent() && part.roles().isEmpty() && one.state() == Freshness.State.INVALID
                  ? new Freshness(Freshness.State.BEHIND, one.pendingRows())
                  : one);
    }
    return all;
  }

  @Override
  public Optional<Layout> extend(SparkSession spark, Layout layout) {
    LayoutBuilder builder = builderOn(spark, layout);
    return builder.extend(builder.plan(UNCHANGED));
  }

  @Override
  public Optional<Layout> follow(SparkSession spark, Layout layout) {
    return builderOn(spark, layout).follow();
  }

  @Override
  public Layout rebuild(SparkSession spark, Layout layout) {
    LayoutBuilder builder = builderOn(spark, layout);
    return builder.rebuild(builder.plan(UNCHANGED));
  }

  @Override
  public CommitConflictException conflict() {
    return new CommitConflictException(
        "lay out " + namespace, "another call changed its layout meanwhile");
  }

  /**
   * What is built on a later state could not be committed, and discarding it would delete that
   * state's files.
   */
  private LayoutBuilder builderOn(SparkSession spark, Layout layout) {
    LayoutBuilder builder = new LayoutBuilder(spark, namespace);
    if (!builder.startsFrom(layout)) {
      throw conflict();
    }
    return builder;
  }
}
