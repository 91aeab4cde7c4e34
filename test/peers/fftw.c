// fftw SIZE SAMPLES: transforms a tone again and again, then reports the last result's error.
#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { TONE_BIN = 3 };

int main(int argc, char **argv) {
  if (argc != 3) {
    fputs("usage: fftw SIZE SAMPLES\n", stderr);
    return 2;
  }
  int size = atoi(argv[1]);
  long long samples = atoll(argv[2]);
  fftwf_complex *in = fftwf_alloc_complex(size);
  fftwf_complex *out = fftwf_alloc_complex(size);
  fftwf_plan plan = fftwf_plan_dft_1d(size, in, out, FFTW_FORWARD, FFTW_MEASURE);
  for (int n = 0; n < size; n++) {
    in[n] = cexp(2 * M_PI * I * TONE_BIN * n / size) / size;
  }
  for (long long done = 0; done < samples; done += size) {
    fftwf_execute(plan);
  }
  double error = 0;
  for (int k = 0; k < size; k++) {
    error += cabs(out[k] - (k == TONE_BIN));
  }
  printf("{\"error\": %g}\n", error);
  return 0;
}
