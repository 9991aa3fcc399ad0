package org.sparkmolap.table.manifest;

import java.util.regex.Pattern;
import org.sparkmolap.error.SourceError;

/**
 * A manifest as a commit or another manifest names it, with the totals of the data files under it.
 *
 * @param length of the manifest's own file; 0 for one of format 1
 * @param height 0 if it lists data files, and otherwise more than that of any manifest that it
 *     lists
 * @param full whether it is large enough not to be merged with others
 */
public record ManifestRef(
    String name, int length, int height, boolean full, long files, long rows, long bytes) {
  static final String SUFFIX = ".manifest";
  private static final Pattern NAME = Pattern.compile("[0-9a-f-]+\\.manifest");

  public ManifestRef {
    if (!isName(name)) {
      throw SourceError.INVALID_MANIFEST_NAME.with(name).illegalArgument();
    }
  }

  public static boolean isName(String text) {
    return NAME.matcher(text).matches();
  }

  public boolean isLeaf() {
    return height == 0;
  }
}
