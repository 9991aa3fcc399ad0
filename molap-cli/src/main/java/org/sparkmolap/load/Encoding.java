package org.sparkmolap.load;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.ByteOrderMark;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.TextFile.Spot;

/** Finds out how a file's text is encoded, and checks that all of it is. */
final class Encoding {
  private static final int HEAD_BYTES = 4096;
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final Pattern UNDECODED =
      Pattern.compile("[^\\s,;\"]{0,20}\\x{FFFD}[^\\s,;\"]{0,20}");
  private static final Pattern NOT_ASCII =
      Pattern.compile("[\\p{L}]{0,20}[^\\x00-\\x7F][\\p{L}]{0,20}");

  /**
   * What other code pages look like when read as the western one: long runs of accented letters, a
   * symbol inside a word, or bytes that it does not define.
   */
  private static final Pattern NOT_WESTERN =
      Pattern.compile("[^\\x00-\\x7F]{4,}|\\p{L}[£¥³¹¼¾¿±¶¯‚„†‡‰ƒ]\\p{L}|\\x{FFFD}");

  private Encoding() {}

  static Charset of(TextFile file, @Nullable Charset given, Consumer<String> notes)
      throws IOException {
    byte[] head;
    try (InputStream in = file.bytes()) {
      head = in.readNBytes(HEAD_BYTES);
    }
    Optional<Charset> known =
        marked(head).or(() -> Optional.ofNullable(given)).or(() -> unmarkedUtf16(head));
    if (known.isEmpty() && zeros(head, 0) + zeros(head, 1) > 0) {
      throw file.fault(
          "it holds NUL bytes, so it may not be text. Save it as CSV, or pass --encoding.");
    }
    Charset encoding = known.orElse(UTF_8);
    if (decodes(file, encoding)) {
      return encoding;
    }
    Spot fault = first(file, encoding, UNDECODED).orElseThrow();
    if (known.isPresent() || holdsUtf8(file)) {
      throw fault.fault(
          "holds bytes that are not %s, in %s. Mend it, or pass the right --encoding."
              .formatted(encoding, fault.quoted()));
    }
    return western(file, notes);
  }

  /** Nothing in a file names its code page, so the guess is checked, and then shown. */
  private static Charset western(TextFile file, Consumer<String> notes) throws IOException {
    Optional<Spot> odd = first(file, WESTERN, NOT_WESTERN);
    if (odd.isPresent()) {
      throw odd.get()
          .fault(
              "is not UTF-8, and in windows-1252 it would hold %s. Pass the file's --encoding, such as windows-1250, windows-1251 or Shift_JIS."
                  .formatted(odd.get().quoted()));
    }
    Spot example = first(file, WESTERN, NOT_ASCII).orElseThrow();
    notes.accept(
        "not UTF-8; as windows-1252, line %d holds %s (if that is wrong, pass --encoding)"
            .formatted(example.line(), example.quoted()));
    return WESTERN;
  }

  /** Text in a code page next to never forms a UTF-8 sequence; damaged UTF-8 has many. */
  private static boolean holdsUtf8(TextFile file) throws IOException {
    Pattern decoded = Pattern.compile("[a-zA-Z][\\x{A0}-\\x{17F}][a-zA-Z]");
    return first(file, UTF_8, decoded).isPresent();
  }

  private static Optional<Charset> marked(byte[] head) {
    // UTF-32's little-endian mark starts with UTF-16's.
    return Stream.of(
            ByteOrderMark.UTF_32LE,
            ByteOrderMark.UTF_32BE,
            ByteOrderMark.UTF_16LE,
            ByteOrderMark.UTF_16BE,
            ByteOrderMark.UTF_8)
        .filter(mark -> head.length >= mark.length())
        .filter(
            mark ->
                IntStream.range(0, mark.length()).allMatch(i -> mark.get(i) == (head[i] & 0xFF)))
        .map(mark -> Charset.forName(mark.getCharsetName()))
        .findFirst();
  }

  /** In UTF-16, every ASCII character has a zero byte, and always on the same side. */
  private static Optional<Charset> unmarkedUtf16(byte[] head) {
    long even = zeros(head, 0);
    long odd = zeros(head, 1);
    if (Math.max(even, odd) <= head.length / 8 + 10 * Math.min(even, odd)) {
      return Optional.empty();
    }
    return Optional.of(even > odd ? UTF_16BE : UTF_16LE);
  }

  private static long zeros(byte[] bytes, int parity) {
    return IntStream.range(0, bytes.length).filter(i -> i % 2 == parity && bytes[i] == 0).count();
  }

  private static boolean decodes(TextFile file, Charset encoding) throws IOException {
    try (Reader strict = new InputStreamReader(file.bytes(), encoding.newDecoder())) {
      strict.transferTo(Writer.nullWriter());
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  private static Optional<Spot> first(TextFile file, Charset encoding, Pattern pattern)
      throws IOException {
    try (BufferedReader reader = file.text(encoding)) {
      long number = 1;
      for (String line = reader.readLine(); line != null; line = reader.readLine(), number++) {
        Matcher matcher = pattern.matcher(line);
        if (line.chars().anyMatch(c -> c > 0x7F) && matcher.find()) {
          return Optional.of(new Spot(file, number, matcher.group()));
        }
      }
      return Optional.empty();
    }
  }
}
