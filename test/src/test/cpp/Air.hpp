#pragma once

#include <algorithm>
#include <complex>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

using Sample = std::complex<float>;

// A cf32 file, heard over and over. With no file there is silence.
class Loop {
 public:
  explicit Loop(const std::string &path) : samples(1) {
    if (path.empty()) return;
    samples.resize(std::filesystem::file_size(path) / sizeof(Sample));
    if (samples.empty()) throw std::runtime_error(path + " holds no samples");
    std::ifstream(path, std::ios::binary)
        .read(reinterpret_cast<char *>(samples.data()), samples.size() * sizeof(Sample));
  }

  void hear(int64_t position, Sample *out, size_t count) const {
    for (size_t done = 0; done < count;) {
      const size_t at = (position + done) % samples.size();
      const size_t length = std::min(count - done, samples.size() - at);
      std::copy_n(&samples[at], length, out + done);
      done += length;
    }
  }

 private:
  std::vector<Sample> samples;
};

// A file that carries one burst from a transmitter to a receiver, in this process or another:
// the carrier frequency as a double, then cf32. A second file, PATH.end, marks the burst's end.
class Cable {
 public:
  explicit Cable(std::string path) : path(std::move(path)) {}

  bool connected() const { return !path.empty(); }

  void send(double carrierHz, const Sample *samples, size_t count) {
    if (!out.is_open()) {
      out.open(path, std::ios::binary);
      out.write(reinterpret_cast<const char *>(&carrierHz), sizeof carrierHz);
    }
    out.write(reinterpret_cast<const char *>(samples), count * sizeof(Sample)).flush();
  }

  void endBurst() { std::ofstream{path + ".end"}; }

  // Gives silence before and after the burst. Within it, gives only what has been sent, so that a
  // transmitter that the machine holds up does not tear the signal.
  size_t hear(double &carrierHz, Sample *samples, size_t count) {
    const bool ended = std::filesystem::exists(path + ".end");
    std::error_code absent;
    const auto bytes = std::filesystem::file_size(path, absent);
    const bool begun = !absent && bytes > sizeof carrierHz;
    const size_t left = begun ? (bytes - sizeof carrierHz) / sizeof(Sample) - heard : 0;
    if (!begun || (ended && left == 0)) {
      std::fill_n(samples, count, Sample{});
      return count;
    }
    if (!in.is_open()) {
      in.open(path, std::ios::binary);
      in.read(reinterpret_cast<char *>(&carrierHz), sizeof carrierHz);
    }
    count = std::min(count, left);
    in.read(reinterpret_cast<char *>(samples), count * sizeof(Sample));
    heard += count;
    return count;
  }

 private:
  std::string path;
  std::ofstream out;
  std::ifstream in;
  size_t heard = 0;
};

// The converter between samples with full scale at 1 and a stream's format.
struct Converter {
  std::string format;
  float fullScale;

  size_t bytesPerSample() const { return format == "CS8" ? 2 : format == "CS16" ? 4 : 8; }

  void toStream(const Sample *samples, float gain, void *stream, size_t count) const {
    const float *parts = reinterpret_cast<const float *>(samples);
    if (format == "CS8") return quantize(parts, gain, static_cast<int8_t *>(stream), 2 * count);
    if (format == "CS16") return quantize(parts, gain, static_cast<int16_t *>(stream), 2 * count);
    for (size_t i = 0; i < 2 * count; i++) static_cast<float *>(stream)[i] = parts[i] * gain;
  }

  void fromStream(const void *stream, float gain, Sample *samples, size_t count) const {
    float *parts = reinterpret_cast<float *>(samples);
    for (size_t i = 0; i < 2 * count; i++) {
      const float value = format == "CS8"    ? static_cast<const int8_t *>(stream)[i]
                          : format == "CS16" ? static_cast<const int16_t *>(stream)[i]
                                             : static_cast<const float *>(stream)[i];
      // A converter keeps only its own bits, so a value past them wraps.
      const bool wraps = format != "CF32" && (value >= fullScale || value < -fullScale);
      parts[i] = (wraps ? value - std::copysign(2 * fullScale, value) : value) * gain / fullScale;
    }
  }

 private:
  // Rounds by truncating a positive number, which the compiler can vectorize.
  template <typename Integer>
  void quantize(const float *parts, float gain, Integer *out, size_t count) const {
    const float scale = fullScale;
    for (size_t i = 0; i < count; i++) {
      const float lifted = parts[i] * gain * scale + scale + 0.5f;
      out[i] = int(std::min(std::max(lifted, 0.f), 2 * scale - 1)) - int(scale);
    }
  }
};
