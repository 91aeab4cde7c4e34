package blocklock.dsp.standard.drm;

import blocklock.dsp.demodulate.Signal;

/**
 * A signal whose FAC has been read. Its plan is a super frame.
 *
 * @param layout as {@link Fac#layout} gave it
 */
record Station(Grid grid, int layout, Signal signal) {}
