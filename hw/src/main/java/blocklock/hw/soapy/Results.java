package blocklock.hw.soapy;

import blocklock.hw.BadInputException;
import blocklock.hw.Range;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ObjLongConsumer;

/** Copies what the C functions return into Java values, and frees it. */
record Results(SoapyApi api) {
  static final int KWARGS_BYTES = 24;
  private static final int RANGE_BYTES = 24;
  private static final int ARG_INFO_BYTES = 96;

  // Where a SoapySDRArgInfo has its type, of which 0 is a switch, and its options.
  private static final int ARG_TYPE = 40;
  private static final int ARG_OPTION_COUNT = 72;
  private static final int ARG_OPTIONS = 80;

  /** Reads the element at a byte offset of a C array. */
  private interface Element<T> {
    T at(Pointer array, long offset);
  }

  /** Fails if this thread's last call to a device did. */
  void check(String doing) throws BadInputException {
    if (api.lastStatus() != 0) {
      throw new BadInputException("cannot " + doing + ": " + api.lastError());
    }
  }

  String string(Pointer text) {
    String copy = text == null ? "" : text.getString(0, "UTF-8");
    api.SoapySDR_free(text);
    return copy;
  }

  List<String> strings(Function<long[], Pointer> call) throws IOException {
    return list(
        call,
        Long.BYTES,
        Results::stringAt,
        (array, length) -> api.SoapySDRStrings_clear(new Pointer[] {array}, length));
  }

  List<Range> ranges(Function<long[], Pointer> call) throws IOException {
    return list(
        call,
        RANGE_BYTES,
        (array, at) ->
            new Range(array.getDouble(at), array.getDouble(at + 8), array.getDouble(at + 16)),
        (array, length) -> api.SoapySDR_free(array));
  }

  /** The keys of a list of {@code SoapySDRArgInfo}. */
  List<String> keys(Function<long[], Pointer> call) throws IOException {
    return list(call, ARG_INFO_BYTES, Results::stringAt, api::SoapySDRArgInfoList_clear);
  }

  List<Setting> settings(Function<long[], Pointer> call) throws IOException {
    return list(call, ARG_INFO_BYTES, Results::settingAt, api::SoapySDRArgInfoList_clear);
  }

  List<Map<String, String>> maps(Function<long[], Pointer> call) throws IOException {
    return list(call, KWARGS_BYTES, Results::mapAt, api::SoapySDRKwargsList_clear);
  }

  private <T> List<T> list(
      Function<long[], Pointer> call,
      int elementBytes,
      Element<T> element,
      ObjLongConsumer<Pointer> free)
      throws IOException {
    long[] length = {0};
    Pointer array = call.apply(length);
    check("query the radio");
    List<T> values = new ArrayList<>();
    for (long i = 0; i < length[0]; i++) {
      values.add(element.at(array, i * elementBytes));
    }
    free.accept(array, length[0]);
    return values;
  }

  private static String stringAt(Pointer array, long offset) {
    return array.getPointer(offset).getString(0, "UTF-8");
  }

  private static Setting settingAt(Pointer array, long offset) {
    List<String> options = new ArrayList<>();
    for (long i = 0; i < array.getLong(offset + ARG_OPTION_COUNT); i++) {
      options.add(stringAt(array.getPointer(offset + ARG_OPTIONS), i * Long.BYTES));
    }
    return new Setting(stringAt(array, offset), array.getInt(offset + ARG_TYPE) == 0, options);
  }

  /** {@code SoapySDRKwargs} is a size, then an array of keys and one of values. */
  private static Map<String, String> mapAt(Pointer array, long offset) {
    Map<String, String> map = new LinkedHashMap<>();
    for (long i = 0; i < array.getLong(offset); i++) {
      map.put(
          stringAt(array.getPointer(offset + 8), i * Long.BYTES),
          stringAt(array.getPointer(offset + 16), i * Long.BYTES));
    }
    return map;
  }
}
