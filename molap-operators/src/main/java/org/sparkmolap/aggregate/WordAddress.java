package org.sparkmolap.aggregate;

/**
 * A position in an array of longs, in generated code.
 *
 * @param array the array's variable
 * @param base a variable or a constant that gives a group's offset
 * @param offset the words from there
 */
record WordAddress(String array, String base, int offset) {
  WordAddress plus(int words) {
    return new WordAddress(array, base, offset + words);
  }

  String word(int index) {
    return "%s[%s + %s]".formatted(array, base, offset + index);
  }

  /** The array and the index, as arguments of a call. */
  String arguments() {
    return "%s, %s + %s".formatted(array, base, offset);
  }
}
