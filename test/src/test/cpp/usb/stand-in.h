// What the stand-ins for the radios' USB libraries share. With one of them first in
// LD_LIBRARY_PATH, the real SoapySDR module, or rtl_tcp, runs without a radio. Each is compiled
// against its library's own header, and notes what would have reached the hardware.
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static atomic_bool streaming;

// Appends to the file that a variable of the environment names.
static inline void append(const char *variable, const void *bytes, size_t count) {
  FILE *file = getenv(variable) ? fopen(getenv(variable), "ab") : NULL;
  if (file) {
    fwrite(bytes, 1, count, file);
    fclose(file);
  }
}

// One line of the account, in the test radio's form. Returns success.
static inline int note(const char *event, double value) {
  char line[80];
  append("STAND_IN_ACCOUNT", line, snprintf(line, sizeof line, "%s 0 %.12g\n", event, value));
  return 0;
}

// A function whose only effect is the line in the account.
#define NOTED(function, Device, Value, event) \
  int function(Device *device, Value value) { return note(event, value); }

// I (part 0) or Q (part 1) of the tests' ramp, in steps of 1/128.
static inline int ramp(uint64_t sample, int part) {
  return part == 0 ? (int)(sample % 251) - 125 : (int)(sample % 251 % 7) + 1;
}

// Takes as long as a transfer of so many samples does.
static inline void transfer_time(size_t samples, double rate_hz) {
  const long long ns = samples * 1e9 / rate_hz;
  nanosleep(&(struct timespec){ns / 1000000000, ns % 1000000000}, NULL);
}
