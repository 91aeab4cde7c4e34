// An Airspy R2, which has two rates and refuses any other.

#include <libairspy/airspy.h>

#include "stand-in.h"

enum { SAMPLES = 65536 };

static const uint32_t rates_hz[] = {10000000, 2500000};

struct airspy_device {
  uint32_t rate_hz;
  airspy_sample_block_cb_fn callback;
  void *context;
  pthread_t thread;
};

typedef struct airspy_device Device;

static Device radio = {.rate_hz = 10000000};

void airspy_lib_version(airspy_lib_version_t *version) { *version = (airspy_lib_version_t){1, 0, 10}; }
int airspy_open_sn(Device **device, uint64_t serial) { return airspy_open(device); }
int airspy_close(Device *device) { return note("close", 0); }
int airspy_is_streaming(Device *device) { return streaming; }

NOTED(airspy_set_freq, Device, uint32_t, "frequency")
NOTED(airspy_set_lna_agc, Device, uint8_t, "lna_agc")
NOTED(airspy_set_lna_gain, Device, uint8_t, "lna")
NOTED(airspy_set_mixer_agc, Device, uint8_t, "mixer_agc")
NOTED(airspy_set_mixer_gain, Device, uint8_t, "mixer")
NOTED(airspy_set_packing, Device, uint8_t, "packing")
NOTED(airspy_set_rf_bias, Device, uint8_t, "bias_tee")
NOTED(airspy_set_sample_type, Device, enum airspy_sample_type, "sample_type")
NOTED(airspy_set_vga_gain, Device, uint8_t, "vga")

int airspy_list_devices(uint64_t *serials, int count) {
  if (serials && count > 0) serials[0] = 1;
  return 1;
}

int airspy_open(Device **device) {
  *device = &radio;
  return note("open", 0);
}

int airspy_get_samplerates(Device *device, uint32_t *into, uint32_t count) {
  if (count > 2) return AIRSPY_ERROR_INVALID_PARAM;
  if (count == 0) *into = 2;
  memcpy(into, rates_hz, count * sizeof *into);
  return 0;
}

int airspy_set_samplerate(Device *device, uint32_t hertz) {
  if (hertz != rates_hz[0] && hertz != rates_hz[1]) return AIRSPY_ERROR_LIBUSB;
  device->rate_hz = hertz;
  return 0;
}

static void *receive(void *unused) {
  static int16_t numbers[2 * SAMPLES];
  for (uint64_t sample = 0; streaming; sample += SAMPLES) {
    for (int i = 0; i < 2 * SAMPLES; i++) numbers[i] = 256 * ramp(sample + i / 2, i % 2);
    transfer_time(SAMPLES, radio.rate_hz);
    airspy_transfer transfer = {&radio, radio.context, numbers, SAMPLES, 0, AIRSPY_SAMPLE_INT16_IQ};
    radio.callback(&transfer);
  }
  return NULL;
}

int airspy_start_rx(Device *device, airspy_sample_block_cb_fn callback, void *context) {
  device->callback = callback;
  device->context = context;
  streaming = 1;
  note("rate", device->rate_hz);
  note("start", 0);
  return pthread_create(&device->thread, NULL, receive, NULL);
}

int airspy_stop_rx(Device *device) {
  if (atomic_exchange(&streaming, 0)) pthread_join(device->thread, NULL);
  return note("stop", 0);
}
