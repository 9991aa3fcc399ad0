package org.sparkmolap.aggregate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.expressions.codegen.GenerateUnsafeProjection;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.sparkmolap.aggregate.batch.BatchPlan;
import org.sparkmolap.aggregate.groups.TextPool;
import org.sparkmolap.base.codegen.Scope;
import org.sparkmolap.base.plan.Seqs;

/**
 * Generates the code that turns grouping keys into words and back. Keys are equal when their bytes
 * are, as in Spark's hash aggregate; the planner has normalized zeros and NaNs.
 *
 * <p>Keys of a fixed width and their NULL flags are packed into as few words as hold them. A few
 * strings take a word each from the {@link TextPool}. Any other keys together make one row, which
 * takes one such word. The pool's words come first.
 */
final class KeyCode {
  /** Beyond this, one look-up of a row costs less than one for each string. */
  private static final int MAX_SEPARATE_STRINGS = 3;

  private static final String NULL_TEXT = TextPool.NULL + "L";

  private record Bits(int word, int shift) {}

  private record Packed(int key, WordType type, Bits value, Optional<Bits> isNull) {}

  private final List<Expression> keys;
  private final List<Integer> texts;
  private final boolean textsAsRow;
  private final List<Packed> packed = new ArrayList<>();
  private final List<Integer> bitsUsed = new ArrayList<>();

  /** The keys are bound to the input. */
  KeyCode(List<Expression> keys) {
    this.keys = keys;
    this.texts =
        IntStream.range(0, keys.size())
            .filter(i -> WordType.of(type(i)).isEmpty())
            .boxed()
            .toList();
    this.textsAsRow =
        texts.size() > MAX_SEPARATE_STRINGS
            || !texts.stream().allMatch(i -> type(i) instanceof StringType);
    for (int i = 0; i < keys.size(); i++) {
      int key = i;
      WordType.of(type(key)).ifPresent(type -> pack(key, type));
    }
  }

  int words() {
    return textWords() + bitsUsed.size();
  }

  int textWords() {
    return textsAsRow ? 1 : texts.size();
  }

  /** Evaluates the keys, and gives code for the offset of their group in the table. */
  String find(Scope scope, String table) {
    List<String> words = new ArrayList<>(encodeTexts(scope, table));
    words.addAll(encodePacked(scope));
    if (words.size() <= 2) {
      return "%s.find(%s)".formatted(table, String.join(", ", words));
    }
    String key =
        scope
            .ctx()
            .addMutableState(
                "long[]", "key", v -> "%s = new long[%s];".formatted(v, words.size()), true, true);
    for (int i = 0; i < words.size(); i++) {
      scope.add("%s[%s] = %s;".formatted(key, i, words.get(i)));
    }
    return "%s.find(%s)".formatted(table, key);
  }

  /** Empty unless each key is a column of the input's batches, and has words of its own. */
  Optional<List<BatchPlan.Key>> inBatches(BatchInput input) {
    List<Integer> columns = keys.stream().flatMap(key -> input.column(key).stream()).toList();
    if (textsAsRow || columns.size() < keys.size()) {
      return Optional.empty();
    }
    List<BatchPlan.Key> fields = new ArrayList<>();
    for (int word = 0; word < texts.size(); word++) {
      fields.add(new BatchPlan.Key(columns.get(texts.get(word)), word * Long.SIZE, 0, -1));
    }
    for (Packed field : packed) {
      fields.add(
          new BatchPlan.Key(
              columns.get(field.key()),
              position(field.value()),
              field.type().bits(),
              field.isNull().map(this::position).orElse(-1)));
    }
    return Optional.of(fields);
  }

  private int position(Bits bits) {
    return (textWords() + bits.word()) * Long.SIZE + bits.shift();
  }

  /** Declares the keys of a group of the table. */
  List<Expression> read(Scope scope, String table, WordAddress group) {
    Expression[] values = new Expression[keys.size()];
    if (textsAsRow) {
      String read = "%s.texts().row(%s, %s)".formatted(table, group.word(0), texts.size());
      String row = scope.local("UnsafeRow", "keyRow", read);
      for (int i = 0; i < texts.size(); i++) {
        String value = CodeGenerator.getValue(row, type(texts.get(i)), Integer.toString(i));
        declare(scope, values, texts.get(i), "%s.isNullAt(%s)".formatted(row, i), value);
      }
    } else {
      for (int i = 0; i < texts.size(); i++) {
        String value = "%s.texts().text(%s)".formatted(table, group.word(i));
        declare(scope, values, texts.get(i), group.word(i) + " == " + NULL_TEXT, value);
      }
    }
    for (Packed field : packed) {
      String isNull =
          field
              .isNull()
              .map(flag -> "(%s & 1L) != 0L".formatted(bits(group, flag)))
              .orElse("false");
      declare(scope, values, field.key(), isNull, field.type().decode(bits(group, field.value())));
    }
    return Arrays.asList(values);
  }

  private void declare(Scope scope, Expression[] values, int key, String isNull, String value) {
    values[key] = scope.declare(type(key), keys.get(key).nullable() ? isNull : "false", value);
  }

  private List<String> encodeTexts(Scope scope, String table) {
    if (textsAsRow) {
      List<Expression> fields = texts.stream().map(i -> scope.prepared(keys.get(i))).toList();
      ExprCode row = GenerateUnsafeProjection.createCode(scope.ctx(), Seqs.from(fields), false);
      scope.add(row.code());
      return List.of("%s.texts().word(%s)".formatted(table, row.value()));
    }
    List<String> words = new ArrayList<>();
    for (int key : texts) {
      ExprCode text = scope.evaluate(keys.get(key));
      // Its parts are passed one by one, so that the JIT compiler need not allocate the string.
      String word =
          "%1$s ? %2$s : %3$s.texts().word(%4$s.getBaseObject(), %4$s.getBaseOffset(), %4$s.numBytes())"
              .formatted(text.isNull(), NULL_TEXT, table, text.value());
      words.add(scope.local("long", "keyWord", word));
    }
    return words;
  }

  private List<String> encodePacked(Scope scope) {
    List<String> words =
        bitsUsed.stream()
            .map(ignored -> scope.local("long", "keyWord", "0L"))
            .collect(Collectors.toList());
    for (Packed field : packed) {
      ExprCode value = scope.evaluate(keys.get(field.key()));
      String setValue = set(words, field.value(), field.type().encode(value.value()));
      scope.add(
          field
              .isNull()
              .map(
                  flag ->
                      "if (%s) %s else %s"
                          .formatted(value.isNull(), set(words, flag, "1L"), setValue))
              .orElse(setValue));
    }
    return words;
  }

  private static String set(List<String> words, Bits bits, String value) {
    return "%s |= %s << %s;".formatted(words.get(bits.word()), value, bits.shift());
  }

  private String bits(WordAddress group, Bits bits) {
    return "(%s >>> %s)".formatted(group.word(textWords() + bits.word()), bits.shift());
  }

  private void pack(int key, WordType type) {
    Bits value = allocate(type.bits());
    packed.add(
        new Packed(
            key,
            type,
            value,
            keys.get(key).nullable() ? Optional.of(allocate(1)) : Optional.empty()));
  }

  private Bits allocate(int bits) {
    int word = 0;
    while (word < bitsUsed.size() && bitsUsed.get(word) + bits > Long.SIZE) {
      word++;
    }
    if (word == bitsUsed.size()) {
      bitsUsed.add(0);
    }
    int shift = bitsUsed.get(word);
    bitsUsed.set(word, shift + bits);
    return new Bits(word, shift);
  }

  private DataType type(int key) {
    return keys.get(key).dataType();
  }
}
