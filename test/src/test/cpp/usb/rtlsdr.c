// An RTL2832U with an R820T tuner.

#include <errno.h>
#include <rtl-sdr.h>

#include "stand-in.h"

struct rtlsdr_dev {
  uint32_t frequency_hz;
  _Atomic uint32_t rate_hz;
  int ppm;
  int direct;
};

static struct rtlsdr_dev radio = {.rate_hz = 2048000};
static atomic_bool cancelled;

uint32_t rtlsdr_get_device_count(void) { return 1; }
const char *rtlsdr_get_device_name(uint32_t index) { return "Stand-in RTL2832U"; }
int rtlsdr_get_index_by_serial(const char *serial) { return strcmp(serial, "1") ? -3 : 0; }
enum rtlsdr_tuner rtlsdr_get_tuner_type(rtlsdr_dev_t *device) { return RTLSDR_TUNER_R820T; }
uint32_t rtlsdr_get_center_freq(rtlsdr_dev_t *device) { return device->frequency_hz; }
uint32_t rtlsdr_get_sample_rate(rtlsdr_dev_t *device) { return device->rate_hz; }
int rtlsdr_get_freq_correction(rtlsdr_dev_t *device) { return device->ppm; }
int rtlsdr_get_tuner_gain(rtlsdr_dev_t *device) { return 0; }
int rtlsdr_set_tuner_if_gain(rtlsdr_dev_t *device, int stage, int gain) { return 0; }
int rtlsdr_set_xtal_freq(rtlsdr_dev_t *device, uint32_t rtl_hz, uint32_t tuner_hz) { return 0; }
int rtlsdr_reset_buffer(rtlsdr_dev_t *device) { return 0; }
int rtlsdr_close(rtlsdr_dev_t *device) { return note("close", 0); }

NOTED(rtlsdr_set_agc_mode, rtlsdr_dev_t, int, "digital_agc")
NOTED(rtlsdr_set_bias_tee, rtlsdr_dev_t, int, "bias_tee")
NOTED(rtlsdr_set_offset_tuning, rtlsdr_dev_t, int, "offset_tuning")
NOTED(rtlsdr_set_testmode, rtlsdr_dev_t, int, "test_mode")
NOTED(rtlsdr_set_tuner_bandwidth, rtlsdr_dev_t, uint32_t, "bandwidth")
NOTED(rtlsdr_set_tuner_gain, rtlsdr_dev_t, int, "gain_tenths")
NOTED(rtlsdr_set_tuner_gain_mode, rtlsdr_dev_t, int, "manual_gain")

int rtlsdr_get_device_usb_strings(uint32_t index, char *maker, char *product, char *serial) {
  if (maker) strcpy(maker, "Stand-in");
  if (product) strcpy(product, "RTL2832U");
  if (serial) strcpy(serial, "1");
  return 0;
}

int rtlsdr_get_usb_strings(rtlsdr_dev_t *device, char *maker, char *product, char *serial) {
  return rtlsdr_get_device_usb_strings(0, maker, product, serial);
}

int rtlsdr_open(rtlsdr_dev_t **device, uint32_t index) {
  *device = &radio;
  return note("open", 0);
}

int rtlsdr_get_tuner_gains(rtlsdr_dev_t *device, int *tenths) {
  static const int gains[] = {0, 197, 297, 496};
  if (tenths) memcpy(tenths, gains, sizeof gains);
  return sizeof gains / sizeof *gains;
}

int rtlsdr_set_direct_sampling(rtlsdr_dev_t *device, int input) {
  return note("direct_sampling", device->direct = input);
}

int rtlsdr_set_center_freq(rtlsdr_dev_t *device, uint32_t hertz) {
  if (!device->direct && (hertz < 24000000 || hertz > 1766000000)) return -1;
  return note("frequency", device->frequency_hz = hertz);
}

int rtlsdr_set_freq_correction(rtlsdr_dev_t *device, int ppm) {
  return ppm == device->ppm ? -2 : note("ppm", device->ppm = ppm);
}

int rtlsdr_set_sample_rate(rtlsdr_dev_t *device, uint32_t hertz) {
  if (hertz <= 225000 || hertz > 3200000 || (hertz > 300000 && hertz <= 900000)) return -EINVAL;
  return note("rate", device->rate_hz = hertz);
}

int rtlsdr_read_async(rtlsdr_dev_t *device, rtlsdr_read_async_cb_t deliver, void *context,
                      uint32_t buffers, uint32_t length) {
  if (length == 0 || length % 512 != 0) length = 262144;
  unsigned char *bytes = malloc(length);
  cancelled = 0;
  note("start", length);
  for (uint64_t sample = 0; !cancelled; sample += length / 2) {
    for (uint32_t i = 0; i < length; i++) bytes[i] = 128 + ramp(sample + i / 2, i % 2);
    transfer_time(length / 2, device->rate_hz);
    deliver(bytes, length, context);
  }
  free(bytes);
  return note("stop", 0);
}

int rtlsdr_cancel_async(rtlsdr_dev_t *device) {
  cancelled = 1;
  return 0;
}
