package org.sparkmolap.table.manifest;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.stream.Stream;
import org.sparkmolap.table.DataFile;

/**
 * Data files, by the manifests that list them and one by one. It is a plain value that a commit can
 * hold, and a {@link org.sparkmolap.table.FileSet} reads it.
 */
public record FileList(List<ManifestRef> manifests, List<DataFile> unlisted) {
  public static final FileList EMPTY = new FileList(List.of(), List.of());

  @JsonCreator(mode = JsonCreator.Mode.PROPERTIES)
  public FileList(
      @JsonProperty("manifests") List<ManifestRef> manifests,
      @JsonProperty("unlisted") List<DataFile> unlisted) {
    this.manifests = List.copyOf(manifests);
    this.unlisted = List.copyOf(unlisted);
  }

  /** In format 1, derived data stored its files as an array. */
  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static FileList of(List<DataFile> files) {
    return new FileList(List.of(), files);
  }

  public static FileList listedBy(List<ManifestRef> manifests) {
    return new FileList(manifests, List.of());
  }

  /** The files of both. */
  public FileList and(FileList other) {
    return new FileList(
        Stream.concat(manifests.stream(), other.manifests.stream()).toList(),
        Stream.concat(unlisted.stream(), other.unlisted.stream()).toList());
  }

  public long count() {
    return manifests.stream().mapToLong(ManifestRef::files).sum() + unlisted.size();
  }

  public long rows() {
    return manifests.stream().mapToLong(ManifestRef::rows).sum()
        + unlisted.stream().mapToLong(DataFile::rows).sum();
  }

  public long bytes() {
    return manifests.stream().mapToLong(ManifestRef::bytes).sum()
        + unlisted.stream().mapToLong(DataFile::bytes).sum();
  }
}
