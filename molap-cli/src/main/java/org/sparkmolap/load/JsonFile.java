package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.Charset;

/** A file of JSON objects: one on each line, or an array of them. */
record JsonFile(TextFile file, Charset encoding) {
  /** Python writes NaN, though JSON has no such thing. */
  private static final JsonFactory PARSERS =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  interface RowConsumer {
    /** Reads an object, from its first token, at which the parser stands, to its last. */
    void accept(JsonParser in) throws IOException;
  }

  /** Reports what is no row with its line. */
  void forEachRow(RowConsumer consumer) throws IOException {
    try (JsonParser in = PARSERS.createParser(file.text(encoding))) {
      for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
        if (token == JsonToken.START_OBJECT) {
          readRow(in, consumer);
        } else if (token.isScalarValue()) {
          throw notARow(line(in), "it holds " + in.getText());
        }
      }
    } catch (JsonProcessingException e) {
      throw notARow(e.getLocation() == null ? 1 : e.getLocation().getLineNr(), why(e));
    }
  }

  /** The parser's token, and where it stands. */
  TextFile.Spot spot(JsonParser in) throws IOException {
    TextFile.Spot spot = new TextFile.Spot(file, line(in), in.getText());
    // Spark would store each as a question mark.
    if (spot.value().codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
      throw spot.fault(
          "holds half of a surrogate pair, which is no character, in %s. Mend or remove it."
              .formatted(spot.quoted()));
    }
    return spot;
  }

  /** The array or object at which the parser stands, with each number as it is written. */
  static String asText(JsonParser in) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = PARSERS.createGenerator(text)) {
      for (int depth = 0; ; in.nextToken()) {
        JsonToken token = in.currentToken();
        if (token.isNumeric()) {
          out.writeNumber(in.getText());
        } else {
          out.copyCurrentEvent(in);
        }
        depth += token.isStructStart() ? 1 : 0;
        if (token.isStructEnd() && --depth == 0) {
          break;
        }
      }
    }
    return text.toString();
  }

  @Override
  public String toString() {
    return "JSON in " + encoding;
  }

  private void readRow(JsonParser in, RowConsumer consumer) throws IOException {
    int line = line(in);
    try {
      consumer.accept(in);
    } catch (JsonProcessingException e) {
      throw notARow(line, why(e));
    }
  }

  private static int line(JsonParser in) {
    return in.currentTokenLocation().getLineNr();
  }

  private static String why(JsonProcessingException e) {
    return e.getOriginalMessage().replaceFirst("(?s) ?\\((start marker|for \\w+ starting).*", "");
  }

  private LoadException notARow(int line, String why) {
    return file.fault(
        "line %d does not start a valid JSON object: %s. Mend or remove it.".formatted(line, why));
  }
}
