package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.function.Consumer;

/**
 * Checks a file of JSON objects, and copies them one to a line. An array of objects will do too.
 */
final class JsonLines {
  private static final JsonFactory STRICT =
      JsonFactory.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();

  private JsonLines() {}

  static void copy(TextFile file, ReadOptions options, JsonGenerator out, Consumer<String> notes)
      throws IOException {
    Charset encoding = Encoding.of(file, options.encoding, notes);
    notes.accept("JSON in " + encoding);
    try (JsonParser in = STRICT.createParser(file.text(encoding))) {
      for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
        if (token == JsonToken.START_OBJECT) {
          copyObject(file, in, out);
        } else if (token.isScalarValue()) {
          throw notARow(file, in.currentTokenLocation().getLineNr(), "it holds " + in.getText());
        }
      }
    } catch (JsonProcessingException e) {
      throw notARow(file, e.getLocation() == null ? 1 : e.getLocation().getLineNr(), why(e));
    }
  }

  private static void copyObject(TextFile file, JsonParser in, JsonGenerator out)
      throws IOException {
    int line = in.currentTokenLocation().getLineNr();
    try {
      for (int depth = 0; ; in.nextToken()) {
        JsonToken token = in.currentToken();
        if (token.isNumeric()) {
          out.writeNumber(in.getText());
        } else {
          out.copyCurrentEvent(in);
        }
        depth += token.isStructStart() ? 1 : 0;
        if (token.isStructEnd() && --depth == 0) {
          return;
        }
      }
    } catch (JsonProcessingException e) {
      throw notARow(file, line, why(e));
    }
  }

  private static String why(JsonProcessingException e) {
    return e.getOriginalMessage().replaceFirst("(?s) ?\\((start marker|for \\w+ starting).*", "");
  }

  private static LoadException notARow(TextFile file, int line, String why) {
    return file.fault(
        "line %d does not start a valid JSON object: %s. Mend or remove it.".formatted(line, why));
  }
}
