package org.sparkmolap.error;

import org.sparkmolap.base.error.ErrorCondition;
import org.sparkmolap.base.error.SqlState;

/** The errors of tables, catalogs and derived data. */
public enum SourceError implements ErrorCondition {

  // Data files
  TOO_MANY_FIELDS(
      SqlState.LIMIT_EXCEEDED,
      "Cannot store <count> columns and nested fields: the limit is <limit>. Split the"
          + " table, or use a map."),
  NESTED_TOO_DEEPLY(
      SqlState.LIMIT_EXCEEDED,
      "Cannot store column <column>: it is nested more than <limit> levels deep. Flatten" + " it."),
  UNSUPPORTED_TYPE(
      SqlState.NOT_SUPPORTED,
      "Cannot store column <column>: type <type> is not supported. Cast it to another type,"
          + " or leave it out."),
  VALUE_TOO_LARGE(
      SqlState.LIMIT_EXCEEDED,
      "Cannot store a value of column <column>: it holds more than <limit> <unit>. Split it"
          + " over several rows."),
  TOO_MANY_CONTAINERS(
      SqlState.LIMIT_EXCEEDED,
      "Cannot write more than <limit> containers to one file. Raise container-size."),
  CORRUPT_FILE(
      SqlState.DATA_CORRUPTED,
      "Cannot read <file>: the file is corrupt (<why>). Restore it from a backup, or go"
          + " back to a snapshot that does not use it."),
  FORMAT_TOO_OLD(
      SqlState.NOT_SUPPORTED,
      "Cannot read <file>: its format version <version> is too old for this release. Copy"
          + " the table with the release that wrote it."),
  FORMAT_TOO_NEW(
      SqlState.NOT_SUPPORTED,
      "Cannot read <file>: its format version <version> is too new for this release, which"
          + " reads up to version <newest>. Upgrade spark-molap."),

  // Tables and commits
  INVALID_NAME(
      SqlState.INVALID_ARGUMENT,
      "Cannot <action>: '<name>' is not a name. Put backticks around each part that holds"
          + " special characters."),
  NAME_IN_OTHER_CATALOG(
      SqlState.INVALID_ARGUMENT,
      "Cannot <action>: <name> is not a name in catalog <catalog>. Write it as"
          + " namespace.name."),
  NO_SUCH_NAMESPACE(
      SqlState.NOT_FOUND, "Cannot <action>: there is no namespace <namespace>. <choices>"),
  DATA_FILE_OUTSIDE_TABLE(
      SqlState.DATA_CORRUPTED, "Cannot use data file <path>: its path leads outside its table."),
  INVALID_MANIFEST_NAME(SqlState.DATA_CORRUPTED, "Cannot use manifest <name>: it is no file name."),
  NO_SUCH_COLUMN(SqlState.NOT_FOUND, "Cannot <action>: <table> has no column <column>. <choices>"),
  NO_SUCH_TABLE(SqlState.NOT_FOUND, "Cannot <action>: there is no table <table>. <choices>"),
  NO_SUCH_VERSION(
      SqlState.NOT_FOUND,
      "Cannot read version <version> of <table>: its versions run from <oldest> to" + " <newest>."),
  TIMESTAMP_TOO_EARLY(
      SqlState.NOT_FOUND,
      "Cannot read <table> as of <timestamp>: its oldest snapshot is of <oldest>. Choose a"
          + " later time."),
  NO_TABLE_AT_PATH(SqlState.NOT_FOUND, "Cannot read <table>: there is no molap table in <folder>."),
  RENAME_NOT_ATOMIC(
      SqlState.NOT_SUPPORTED,
      "Cannot rename <table>: its file system cannot move a folder in one step. Copy the"
          + " table with CREATE TABLE AS instead."),
  RENAME_TARGET_NOT_EMPTY(
      SqlState.ALREADY_EXISTS,
      "Cannot rename <from> to <to>: the folder <folder> holds other files. Remove it, or"
          + " choose another name."),
  FOLDER_NOT_EMPTY(
      SqlState.ALREADY_EXISTS,
      "Cannot create <table>: its folder holds <file>, which is not a molap file. Choose an"
          + " empty folder."),
  NO_PUT_IF_ABSENT(
      SqlState.NOT_SUPPORTED,
      "Cannot write to <path>: the <scheme> file system has no atomic put-if-absent, so two"
          + " writers could lose a commit. If only one process ever writes there, set"
          + " <setting>=true."),
  NAME_LENGTH(
      SqlState.LIMIT_EXCEEDED,
      "Cannot use the name '<name>': a name has 1 to <limit> characters, and each byte of"
          + " one outside a-z, 0-9, _ and - counts as three."),
  PUT_IF_ABSENT_IGNORED(
      SqlState.NOT_SUPPORTED,
      "Cannot write to <path>: its store overwrote a file that it was told to keep, so two"
          + " writers could lose a commit. If only one process ever writes there, set"
          + " <setting>=true."),
  FILE_MISSING(
      SqlState.IO_ERROR,
      "Cannot read <file>: the file is missing. If it has not expired, restore it from a backup."),
  STORAGE_FAILED(SqlState.IO_ERROR, "Cannot <verb> <path>: <why>"),
  COMMIT_CONFLICT(
      SqlState.CONFLICT, "Cannot <action>: <why>. Nothing was changed; run the statement again."),
  COMMIT_STATE_UNKNOWN(
      SqlState.OUTCOME_UNKNOWN,
      "Cannot confirm the commit of <file>: <why>. Check whether the change is there before"
          + " you run the statement again."),

  // Scans
  NO_SUCH_COLUMN_TO_READ(
      SqlState.NOT_FOUND, "Cannot read column <column>: there is none. Choose from <choices>."),
  WRITE_TO_OPTIMIZED_PLAN(
      SqlState.NOT_SUPPORTED,
      "Cannot write to <table>: it was taken from an optimized plan. Load the table again."),

  // Mirrors
  WRITE_TO_A_MIRROR(
      SqlState.NOT_SUPPORTED,
      "Cannot change <table>: it is a mirror of <source>. Change that table, and the mirror follows."),
  MIRROR_REFUSED(SqlState.WRONG_STATE, "Cannot mirror <source>: <why>."),

  // Changes and streams
  CHANGES_EXPIRED(
      SqlState.NOT_FOUND,
      "Cannot read the changes of <table>: they need version <version>, which has expired. The oldest is"
          + " <oldest>. Read the whole table again, a stream with a new checkpoint, and let"
          + " expire_snapshots keep more."),
  CHANGES_OF_OTHER_COLUMNS(
      SqlState.WRONG_STATE,
      "Cannot read the changes of <table>: version <version> changed rows with the columns <stored>, which"
          + " do not fit <wanted>. Start after that version."),
  CHANGE_COLUMN_TAKEN(
      SqlState.WRONG_STATE,
      "Cannot read the changes of <table>: the feed adds a column <column>, and the table has one."
          + " Rename the table's."),
  STREAM_MET_CHANGE(
      SqlState.WRONG_STATE,
      "Cannot stream <table>: version <version> (<operation>) removed or changed rows, and this stream"
          + " holds only appended ones. Set readChangeFeed to get every change, or skipChangeCommits"
          + " to pass over such commits."),
  STREAM_COLUMNS_CHANGED(
      SqlState.WRONG_STATE,
      "Cannot stream <table>: version <version> has other columns. Load the table again and restart"
          + " the stream, which goes on from its checkpoint."),
  FOREIGN_CHECKPOINT(
      SqlState.WRONG_STATE,
      "Cannot stream <table> from this checkpoint: <why>. Use a new checkpoint."),

  // Writes
  INVALID_DIMENSION_LIST(
      SqlState.INVALID_ARGUMENT,
      "Cannot use dimensions '<list>': it is not a list of columns. Separate them with"
          + " commas, and put backticks round a name that holds a comma or a backtick."),
  TOO_MANY_DIMENSIONS(
      SqlState.LIMIT_EXCEEDED,
      "Cannot use <count> dimensions: the limit is <limit>. Keep those that queries filter"
          + " on most."),
  REPEATED_DIMENSION(
      SqlState.INVALID_ARGUMENT,
      "Cannot use dimension '<name>': it is listed twice. List it once."),
  INVALID_DIMENSION(SqlState.INVALID_ARGUMENT, "Cannot use dimension '<name>': <why>. <mend>."),
  COLUMN_TYPE_DIFFERS(
      SqlState.INVALID_ARGUMENT,
      "Cannot write column <column>: its type is <given>. Cast it to <wanted>."),
  BUCKET_OUT_OF_RANGE(
      SqlState.INVALID_ARGUMENT,
      "Cannot write a row to bucket <bucket>: there are only buckets 0 to <last>."),
  INVALID_GROUP_TYPE(
      SqlState.INVALID_ARGUMENT,
      "Cannot group rows by <column>: its type is <type>. Use a BOOLEAN or an INT."),
  STREAM_LACKS_COLUMN(
      SqlState.INVALID_ARGUMENT,
      "Cannot stream without column <column>: a stream does not fill in its default,"
          + " <default>. Add the column to the stream."),
  STREAM_HAS_NEW_COLUMN(
      SqlState.INVALID_ARGUMENT,
      "Cannot stream column <column>: the table has only <columns> there. Drop the column,"
          + " or add it to the table."),
  NO_SUCH_PACKING(
      SqlState.INVALID_ARGUMENT,
      "Cannot use packing '<name>': there is no such packing. Use one of: <auto>," + " <choices>."),
  BUCKET_COUNT_OUT_OF_RANGE(
      SqlState.INVALID_ARGUMENT,
      "Cannot write <count> buckets: that is out of range. Use from 1 to <limit>."),

  // Layouts
  JOIN_MOVES_BUCKETS(
      SqlState.WRONG_STATE,
      "Cannot run this query bucket by bucket: Spark chose <node> where the rows must not"
          + " move. Set spark.molap.phi.enabled to false, and report this."),
  NODE_MOVES_BUCKETS(
      SqlState.WRONG_STATE,
      "Cannot run this query bucket by bucket: Spark put <node> where the rows must not"
          + " move. Set spark.molap.phi.enabled to false, and report this."),
  INVALID_BUCKETS(
      SqlState.INVALID_ARGUMENT, "Cannot lay out <count> buckets: choose from 1 to <limit>."),
  INVALID_STORAGE_BUDGET(
      SqlState.INVALID_ARGUMENT,
      "Cannot use storage_budget <budget>: give a positive multiple of the tables' size,"
          + " such as 2."),
  NO_PRIMARY_KEY(
      SqlState.WRONG_STATE,
      "Cannot lay out <namespace>: no table has a primary key of whole numbers, decimals,"
          + " dates or text. Declare one with ALTER TABLE ... ADD CONSTRAINT ... PRIMARY KEY."),
  INVALID_PLACEMENT(
      SqlState.INVALID_ARGUMENT,
      "Cannot lay out <namespace>: placement '<placement>' is not a table with a primary"
          + " key. Choose 'auto', 'all', or some of: <choices>."),
  NULL_PRIMARY_KEY(
      SqlState.CONSTRAINT_VIOLATED,
      "Cannot lay out <namespace>: primary key <key> holds NULL. Remove those rows, or drop"
          + " constraint <constraint>."),
  DUPLICATE_PRIMARY_KEY(
      SqlState.CONSTRAINT_VIOLATED,
      "Cannot lay out <namespace>: primary key <key> holds <value> <times>. Remove the"
          + " duplicate, or drop constraint <constraint>."),

  // Cubes
  CUBE_MEMORY(
      SqlState.OUT_OF_RESOURCES,
      "Cannot build the cube: a task got only <bytes> bytes of memory. Set <setting> below"
          + " that, to split the cube over more tasks."),
  CUBE_REFUSED(SqlState.INVALID_ARGUMENT, "Cannot <verb> <cube>: <whyAndMend>"),
  CUBE_CELLS_LOST(
      SqlState.WRONG_STATE,
      "Cannot build the cube: <reported> of <tasks> tasks reported <cells> cells, but"
          + " <written> were written. Run the call again."),

  // Path indexes
  NO_SUCH_HASH(
      SqlState.INVALID_ARGUMENT, "Cannot <action>: there is no hash function '<name>'. <choices>"),
  INDEX_EXISTS(
      SqlState.ALREADY_EXISTS,
      "Cannot <action>: it exists already. Call drop_index first, or choose another name."),
  INVALID_PATH(SqlState.INVALID_ARGUMENT, "Cannot <action>: <why>. <mend>."),
  INVALID_PARTITIONS(
      SqlState.INVALID_ARGUMENT,
      "Cannot <action>: partitions is <count>. Give a number from 1 to <limit>."),
  INDEX_LOST(
      SqlState.DATA_CORRUPTED,
      "Cannot <action>: its log is damaged, and no other copy of its path is left. Call"
          + " drop_index, and create it again."),
  NO_SUCH_INDEX(SqlState.NOT_FOUND, "Cannot <action>: there is no such index. <choices>"),
  INVALID_GRANULARITY(
      SqlState.INVALID_ARGUMENT,
      "Cannot <action>: granularity is <granularity>. Give a positive number of entries."),
  HASH_NEEDS_INTEGERS(
      SqlState.INVALID_ARGUMENT,
      "Cannot <action>: hash '<hash>' needs integer keys, and no level has them. Use"
          + " '<other>'."),
  INVALID_LOOKUP(SqlState.INVALID_ARGUMENT, "Cannot call <function>: <why>. Write <usage>."),
  INVALID_INDEX_NAME(
      SqlState.INVALID_ARGUMENT,
      "Cannot <action>: '<name>' is not a name in a molap catalog. Write it as"
          + " catalog.namespace.index."),
  PATH_TYPES_CHANGED(
      SqlState.WRONG_STATE,
      "Cannot <action>: the types on its path have changed since the query was made. Make"
          + " it again."),

  // Procedures
  INVALID_ARGUMENT(
      SqlState.INVALID_ARGUMENT, "Cannot <action>: <parameter> <problem>. Give <wanted>."),
  NO_SUCH_PROCEDURE(
      SqlState.NOT_FOUND, "Cannot call <name>: there is no such procedure. <choices>"),
  REWRITE_LOST_ROWS(
      SqlState.DATA_CORRUPTED,
      "Cannot rewrite <table>: <before> rows became <after>. Nothing was changed; call"
          + " verify."),

  // Statements and options
  PRIMARY_KEY_IN_USE(
      SqlState.WRONG_STATE,
      "Cannot drop the primary key of <table>: it is referred to by <references>. Drop"
          + " those first, or add CASCADE."),
  KEYS_NEED_A_CATALOG(
      SqlState.NOT_SUPPORTED,
      "Cannot change the keys of <table>: keys need a molap catalog. Name the table through"
          + " one."),
  UNSUPPORTED_ALTER(SqlState.NOT_SUPPORTED, "Cannot alter <table>: <change> is not supported."),
  NO_SUCH_CONSTRAINT(
      SqlState.NOT_FOUND,
      "Cannot drop constraint <name>: <table> has none of that name. <choices>"),
  PARTITION_COLUMNS_NOT_LAST(
      SqlState.NOT_SUPPORTED,
      "Cannot change the columns of <table>: its partition columns are not its last, as"
          + " Spark's catalog demands for that. Create the table with them last, or in a molap"
          + " catalog."),
  INVALID_COLUMN_CHANGE(SqlState.INVALID_ARGUMENT, "Cannot alter <table>: <why>. <mend>."),
  INVALID_REPLACE_WHERE(
      SqlState.INVALID_ARGUMENT,
      "Cannot write to <table>: replaceWhere <condition> has a subquery or is not"
          + " deterministic. Give a condition on the table's own columns."),
  ROWS_OUTSIDE_REPLACE_WHERE(
      SqlState.CONSTRAINT_VIOLATED,
      "Cannot write to <table>: <count> of the new rows do not meet replaceWhere"
          + " <condition>. Nothing was changed; filter them out, or widen the condition."),
  SCHEMA_GIVEN_TO_READER(
      SqlState.INVALID_ARGUMENT,
      "Cannot read <table> with the schema <given>: the table has its own, <stored>. Leave"
          + " out the schema, and select or cast after load."),
  CLUSTER_BY_DIFFERS(
      SqlState.INVALID_ARGUMENT,
      "Cannot create <table>: CLUSTER BY <clustering> differs from its dimensions"
          + " <dimensions>. Give only one of them."),
  NO_COLUMNS(
      SqlState.INVALID_ARGUMENT,
      "Cannot define <table>: it would have no columns. Give it at least one."),
  OTHER_PROVIDER(
      SqlState.NOT_SUPPORTED,
      "Cannot create <table> USING <provider>: this catalog holds only molap tables. Write"
          + " USING molap."),
  HIVE_FORMAT(
      SqlState.NOT_SUPPORTED,
      "Cannot create <table> with STORED AS or ROW FORMAT: this catalog holds only molap"
          + " tables. Write USING molap."),
  TABLE_LOCATION(
      SqlState.NOT_SUPPORTED,
      "Cannot give <table> a LOCATION: a catalog's tables lie in its warehouse. Leave it"
          + " out, or use format(\"molap\") with the path."),
  EVOLUTION_THROUGH_A_VIEW(
      SqlState.NOT_SUPPORTED,
      "Cannot merge into a view WITH SCHEMA EVOLUTION: a view's columns are fixed. Name the table itself."),
  DELETE_THROUGH_A_VIEW(
      SqlState.NOT_SUPPORTED,
      "Cannot change rows through a view or a WITH clause that computes, filters or leaves out"
          + " anything: its rows are not the table's. Name the table itself, with a"
          + " subquery if need be."),
  UNSUPPORTED_OPTION(SqlState.NOT_SUPPORTED, "Cannot <action> with the option <option>: <why>."),
  KEY_IN_OTHER_CATALOG(
      SqlState.INVALID_ARGUMENT,
      "Cannot <action>: <table> is not in catalog <catalog>. Name a table as"
          + " namespace.table."),
  INVALID_KEY(SqlState.INVALID_ARGUMENT, "Cannot <action>: <why>. <mend>."),
  REPLACEMENT_READS_TABLE(
      SqlState.NOT_SUPPORTED,
      "Cannot replace <table> by a query that reads it: Spark's catalog would delete its"
          + " files first. Save to another table, and rename that."),
  PATH_REQUIRED(
      SqlState.INVALID_ARGUMENT,
      "Cannot open a molap table: it takes exactly one path. Pass its folder to load or"
          + " save."),
  WRITE_TO_THE_PAST(
      SqlState.NOT_SUPPORTED,
      "Cannot write to <table> as of version <version>: the past does not change. Use"
          + " rollback_to_snapshot."),
  NO_WAREHOUSE(
      SqlState.INVALID_ARGUMENT,
      "Cannot open catalog <catalog>: it has no warehouse. Set"
          + " spark.sql.catalog.<catalog>.warehouse to a folder."),
  NESTED_NAMESPACE(
      SqlState.NOT_SUPPORTED,
      "Cannot use namespace '<namespace>': a namespace has exactly one level. Name tables"
          + " as <catalog>.namespace.table."),
  NAMESPACE_LOCATION(
      SqlState.NOT_SUPPORTED,
      "Cannot give a namespace a LOCATION: it always lies in the warehouse. Use another"
          + " catalog for another folder."),
  PARTITION_TRANSFORM(
      SqlState.NOT_SUPPORTED,
      "Cannot partition <table> by <transform>: a molap table is arranged by whole columns,"
          + " and finds their ranges itself. Name the column alone in PARTITIONED BY or CLUSTER"
          + " BY."),
  PARTITIONING_DIFFERS(
      SqlState.INVALID_ARGUMENT,
      "Cannot write to <table> as partitioned by <given>: it <own>. Leave the partitions"
          + " out, or overwrite the whole table to change them."),
  TABLE_EXISTS(
      SqlState.ALREADY_EXISTS,
      "Cannot create <table>: a table already exists there. Use the mode append, overwrite"
          + " or ignore."),
  UNSUPPORTED_SESSION_CATALOG(
      SqlState.NOT_SUPPORTED,
      "Cannot create <table> USING molap in spark_catalog: that is a <catalog> here, which"
          + " cannot read molap tables. Create it in a molap catalog, or save it to a path."),
  COLUMNS_CHANGED(
      SqlState.WRONG_STATE,
      "Cannot use <table>: its columns have changed since it was loaded, from <before> to"
          + " <now>. Load it again."),
  INVALID_VERSION(
      SqlState.INVALID_ARGUMENT,
      "Cannot read version '<version>' of <table>: a version is a whole number. Its history"
          + " lists them."),
  VERSION_AND_TIMESTAMP(
      SqlState.INVALID_ARGUMENT,
      "Cannot read <table>: both <versionOption> and <timestampOption> are set. Choose one."),
  INVALID_TIMESTAMP(
      SqlState.INVALID_ARGUMENT,
      "Cannot read <table> as of '<timestamp>': that is no timestamp. Write it as"
          + " 2025-01-31 23:59:00."),
  OPTION_AS_PROPERTY(
      SqlState.INVALID_ARGUMENT,
      "Cannot give <table> the property <option>: it is an option of one write, not of a"
          + " table. Pass it to the writer, or use INSERT OVERWRITE t WITH (<option> = ...)."),
  INVALID_WRITE_OPTION(SqlState.INVALID_ARGUMENT, "Cannot write to <table>: <why>. <mend>.");

  private final SqlState sqlState;
  private final String template;

  SourceError(SqlState sqlState, String template) {
    this.sqlState = sqlState;
    this.template = template;
  }

  @Override
  public SqlState sqlState() {
    return sqlState;
  }

  @Override
  public String template() {
    return template;
  }
}
