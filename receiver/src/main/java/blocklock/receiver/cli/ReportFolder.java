package blocklock.receiver.cli;

import blocklock.hw.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;

/** The {@code --out} folder of a command that writes its files after a long run. */
final class ReportFolder {
  private ReportFolder() {}

  /** Creates it, and finds what would stop the files being written before the run, not after. */
  static void prepare(Path folder, List<String> names, boolean force) throws IOException {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new BadInputException(folder + " is a file; give --out a folder");
    }
    Files.createDirectories(folder);
    if (!Files.isWritable(folder)) {
      throw new BadInputException("no permission to write in " + folder + "; choose another");
    }
    for (String name : names) {
      Path file = folder.resolve(name);
      if (!force && Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
        throw new BadInputException(file + " exists; choose another folder, or pass --force");
      }
    }
  }
}
