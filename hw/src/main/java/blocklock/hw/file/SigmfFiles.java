package blocklock.hw.file;

import blocklock.hw.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** The two files of a SigMF recording. */
record SigmfFiles(Path meta, Path data) {
  static final String META = ".sigmf-meta";
  static final String DATA = ".sigmf-data";

  /** From the name of either file, or the name that they share. */
  static SigmfFiles of(Path path) {
    String name = path.toString();
    String base = isEither(name) ? name.substring(0, name.length() - META.length()) : name;
    String extension = name.substring(base.length());
    return new SigmfFiles(sibling(base, META, extension), sibling(base, DATA, extension));
  }

  /** Keeps the letter case of the name that was given. */
  private static Path sibling(String base, String wanted, String given) {
    if (given.equalsIgnoreCase(wanted)) {
      return Path.of(base + given);
    }
    Path upper = Path.of(base + wanted.toUpperCase(Locale.ROOT));
    return !Files.exists(Path.of(base + wanted)) && Files.exists(upper)
        ? upper
        : Path.of(base + wanted);
  }

  static boolean isEither(String name) {
    String extension = "." + FileNames.extension(name);
    return extension.equals(META) || extension.equals(DATA);
  }

  /** Refuses a {@code core:dataset} that is more than a bare file name. */
  static String bareName(String dataset) throws BadInputException {
    if (dataset.equals("..") || dataset.chars().anyMatch(c -> c == '/' || c == '\\' || c < ' ')) {
      throw new BadInputException(
          "core:dataset must be a bare file name: put the samples beside the metadata");
    }
    return dataset;
  }

  /** Reads the metadata and opens the samples, or failing those a compressed copy of them. */
  SigmfDataset open() throws IOException {
    SigmfMetadata metadata;
    if (Files.exists(meta) && !Files.isRegularFile(meta)) {
      throw new BadInputException("SigMF metadata must be a plain file");
    }
    try (ByteInput text = ByteInput.open(meta)) {
      metadata = SigmfParser.read(text);
    }
    String dataset = metadata.dataset();
    Path plain = dataset == null ? data : meta.resolveSibling(bareName(dataset));
    Path samples = Files.exists(plain) ? plain : Compression.copyOf(plain).orElse(plain);
    if (!Files.exists(samples)) {
      throw new BadInputException(
          "its samples are missing: put " + samples.getFileName() + " beside it");
    }
    if (dataset != null
        && !samples
            .toRealPath()
            .startsWith(meta.toAbsolutePath().resolveSibling(".").toRealPath())) {
      throw new BadInputException(
          "core:dataset is a link out of its folder: put the samples beside the metadata");
    }
    return new SigmfDataset(metadata, Compression.openByName(samples), /* cutShort= */ false);
  }
}
