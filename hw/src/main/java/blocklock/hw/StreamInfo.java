package blocklock.hw;

import java.util.OptionalDouble;
import java.util.OptionalLong;

/**
 * What is known of a stream once it is open.
 *
 * @param description the file or the hardware, for people
 * @param firstSample the index of the first sample that will be read, past 0 after a seek
 * @param sampleCount how many samples will be read, where known
 * @param live whether samples keep coming whether or not they are read
 * @param real whether the samples have no imaginary part
 * @param clips whether a converter limits the samples to full scale
 */
public record StreamInfo(
    String description,
    OptionalDouble rateHz,
    OptionalDouble frequencyHz,
    long firstSample,
    OptionalLong sampleCount,
    boolean live,
    boolean real,
    boolean clips) {}
