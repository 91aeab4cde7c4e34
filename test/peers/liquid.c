// liquid tx FILE | liquid rx FILE: 64 + 16 QPSK through liquid-dsp's ofdmframegen and ofdmframesync.
#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  CARRIERS = 64,
  PREFIX = 16,
  PERIOD = CARRIERS + PREFIX,
  // Long frames, so that acquisition is a negligible part of the work.
  FRAME_BLOCKS = 2000,
  FRAMES = 8,
  // Only so many blocks are compared with those sent, lest the check slow the peer.
  CHECK_EVERY = 50,
  READ_SAMPLES = 8192,
};

static float complex sent[FRAME_BLOCKS][CARRIERS];

struct tally {
  int block_in_frame;
  long long blocks;
  long long cells_checked;
  double error_energy;
};

static int on_block(float complex *cells, unsigned char *kinds, unsigned int count, void *context) {
  struct tally *tally = context;
  if (tally->block_in_frame % CHECK_EVERY == CHECK_EVERY - 1) {
    for (unsigned int k = 0; k < count; k++) {
      if (kinds[k] == OFDMFRAME_SCTYPE_DATA) {
        float complex error = cells[k] - sent[tally->block_in_frame][k];
        tally->error_energy += crealf(error * conjf(error));
        tally->cells_checked++;
      }
    }
  }
  tally->blocks++;
  tally->block_in_frame = (tally->block_in_frame + 1) % FRAME_BLOCKS;
  return tally->block_in_frame == 0;  // Nonzero makes the receiver look for the next preamble.
}

static void transmit(FILE *file) {
  enum { PAUSE = 2, HEAD = PAUSE + 3 };
  static float complex frame[HEAD + FRAME_BLOCKS][PERIOD];
  ofdmframegen generator = ofdmframegen_create(CARRIERS, PREFIX, 0, NULL);
  ofdmframegen_write_S0a(generator, frame[PAUSE]);
  ofdmframegen_write_S0b(generator, frame[PAUSE + 1]);
  ofdmframegen_write_S1(generator, frame[PAUSE + 2]);
  for (int block = 0; block < FRAME_BLOCKS; block++) {
    ofdmframegen_writesymbol(generator, sent[block], frame[HEAD + block]);
  }
  for (int i = 0; i < FRAMES; i++) {
    fwrite(frame, sizeof frame, 1, file);
  }
  printf("{\"blocks\": %d}\n", FRAMES * FRAME_BLOCKS);
}

static void receive(FILE *file) {
  static float complex samples[READ_SAMPLES];
  struct tally tally = {0};
  ofdmframesync receiver = ofdmframesync_create(CARRIERS, PREFIX, 0, NULL, on_block, &tally);
  for (size_t count; (count = fread(samples, sizeof *samples, READ_SAMPLES, file)) > 0;) {
    ofdmframesync_execute(receiver, samples, count);
  }
  double mer_db = tally.cells_checked ? 10 * log10(tally.cells_checked / tally.error_energy) : 0;
  printf("{\"blocks\": %lld, \"mer_db\": %.2f}\n", tally.blocks, mer_db);
}

int main(int argc, char **argv) {
  if (argc != 3) {
    fputs("usage: liquid tx|rx FILE\n", stderr);
    return 2;
  }
  int transmitting = strcmp(argv[1], "tx") == 0;
  FILE *file = fopen(argv[2], transmitting ? "wb" : "rb");
  if (!file) {
    perror(argv[2]);
    return 1;
  }
  srand(1);
  for (int block = 0; block < FRAME_BLOCKS; block++) {
    for (int k = 0; k < CARRIERS; k++) {
      sent[block][k] = cexp(I * M_PI * (0.25 + 0.5 * (rand() % 4)));
    }
  }
  (transmitting ? transmit : receive)(file);
  return fclose(file) != 0;
}
