// A HackRF One. What it transmits is appended to the file STAND_IN_AIR, as cs8.

#include <libhackrf/hackrf.h>

#include "stand-in.h"

enum { BUFFER_BYTES = 262144, TRANSFERS = 4 };

struct hackrf_device {
  double rate_hz;
  hackrf_sample_block_cb_fn callback;
  void *context;
  pthread_t thread;
};

static struct hackrf_device radio = {.rate_hz = 10e6};
static uint8_t buffers[TRANSFERS][BUFFER_BYTES];

int hackrf_init() { return 0; }
int hackrf_exit() { return 0; }
int hackrf_close(hackrf_device *device) { return note("close", 0); }
const char *hackrf_error_name(enum hackrf_error code) { return "refused by the stand-in"; }
const char *hackrf_board_id_name(enum hackrf_board_id board) { return "HackRF One"; }
void hackrf_device_list_free(hackrf_device_list_t *list) {}

NOTED(hackrf_set_amp_enable, hackrf_device, uint8_t, "amp")
NOTED(hackrf_set_antenna_enable, hackrf_device, uint8_t, "bias_tee")
NOTED(hackrf_set_baseband_filter_bandwidth, hackrf_device, uint32_t, "bandwidth")
NOTED(hackrf_set_freq, hackrf_device, uint64_t, "frequency")

hackrf_device_list_t *hackrf_device_list() {
  static char *serials[] = {"00000000000000000000000000000001"};
  static hackrf_device_list_t list = {.serial_numbers = serials, .devicecount = 1};
  return &list;
}

int hackrf_open_by_serial(const char *serial, hackrf_device **device) {
  *device = &radio;
  return note("open", 0);
}

int hackrf_device_list_open(hackrf_device_list_t *list, int index, hackrf_device **device) {
  return hackrf_open_by_serial(NULL, device);
}

int hackrf_board_id_read(hackrf_device *device, uint8_t *board) {
  *board = 2;
  return 0;
}

int hackrf_board_partid_serialno_read(hackrf_device *device, read_partid_serialno_t *numbers) {
  *numbers = (read_partid_serialno_t){.serial_no = {0, 0, 0, 1}};
  return 0;
}

int hackrf_version_string_read(hackrf_device *device, char *version, uint8_t length) {
  snprintf(version, length, "stand-in");
  return 0;
}

int hackrf_si5351c_read(hackrf_device *device, uint16_t number, uint16_t *value) {
  *value = 0x51;
  return 0;
}

// The widest of the MAX2837's filters that is no wider than asked.
uint32_t hackrf_compute_baseband_filter_bw(uint32_t hertz) {
  static const uint32_t khz[] = {1750, 2500,  3500,  5000,  5500,  6000,  7000,  8000,
                                 9000, 10000, 12000, 14000, 15000, 20000, 24000, 28000};
  size_t i = 0;
  while (i + 1 < sizeof khz / sizeof *khz && khz[i + 1] * 1000 <= hertz) i++;
  return khz[i] * 1000;
}

uint32_t hackrf_compute_baseband_filter_bw_round_down_lt(uint32_t hertz) {
  return hackrf_compute_baseband_filter_bw(hertz - 1);
}

int hackrf_set_sample_rate(hackrf_device *device, double hertz) {
  return note("rate", device->rate_hz = hertz);
}

int hackrf_set_lna_gain(hackrf_device *device, uint32_t db) {
  return db > 40 ? HACKRF_ERROR_INVALID_PARAM : note("lna", db / 8 * 8);
}

int hackrf_set_vga_gain(hackrf_device *device, uint32_t db) {
  return db > 62 ? HACKRF_ERROR_INVALID_PARAM : note("vga", db / 2 * 2);
}

int hackrf_set_txvga_gain(hackrf_device *device, uint32_t db) {
  return db > 47 ? HACKRF_ERROR_INVALID_PARAM : note("tx_vga", db);
}

static void call_back(uint8_t *buffer) {
  hackrf_transfer transfer = {&radio,       buffer,        BUFFER_BYTES,
                              BUFFER_BYTES, radio.context, radio.context};
  radio.callback(&transfer);
}

// Delivers less than the driver can queue, since it overwrites the buffer that a slow reader holds.
static void *receive(void *unused) {
  for (uint64_t sample = 0; streaming && sample < 1500000; sample += BUFFER_BYTES / 2) {
    for (int i = 0; i < BUFFER_BYTES; i++) buffers[0][i] = ramp(sample + i / 2, i % 2);
    transfer_time(BUFFER_BYTES / 2, radio.rate_hz);
    call_back(buffers[0]);
  }
  return NULL;
}

// All transfers are filled at once, and again as each is sent. Stopping loses those in flight.
static void *transmit(void *unused) {
  for (int i = 0; i < TRANSFERS; i++) call_back(buffers[i]);
  for (int i = 0;; i = (i + 1) % TRANSFERS) {
    transfer_time(BUFFER_BYTES / 2, radio.rate_hz);
    if (!streaming) return NULL;
    append("STAND_IN_AIR", buffers[i], BUFFER_BYTES);
    call_back(buffers[i]);
  }
}

static int start(void *(*loop)(void *), hackrf_sample_block_cb_fn callback, void *context) {
  radio.callback = callback;
  radio.context = context;
  streaming = 1;
  note("start", 0);
  return pthread_create(&radio.thread, NULL, loop, NULL);
}

int hackrf_start_rx(hackrf_device *device, hackrf_sample_block_cb_fn callback, void *context) {
  return start(receive, callback, context);
}

int hackrf_start_tx(hackrf_device *device, hackrf_sample_block_cb_fn callback, void *context) {
  return start(transmit, callback, context);
}

int hackrf_stop_rx(hackrf_device *device) {
  if (atomic_exchange(&streaming, 0)) pthread_join(radio.thread, NULL);
  return note("stop", 0);
}

int hackrf_stop_tx(hackrf_device *device) { return hackrf_stop_rx(device); }

int hackrf_is_streaming(hackrf_device *device) {
  return streaming ? HACKRF_TRUE : HACKRF_ERROR_STREAMING_STOPPED;
}
