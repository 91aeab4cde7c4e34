"""Sends transport streams through GNU Radio's DVB-T transmitter.

Usage: dvbt_transmitter.py IN.ts OUT.cf32,MODE,GUARD,CONSTELLATION,RATE,HIERARCHY,PACKETS ...
"""
import sys

from gnuradio import blocks, digital, dtv, gr


def send(source, target, mode, guard, constellation, rate, hierarchy, packets):
    size = 2048 if mode == "2k" else 8192
    cells = size * 189 // 256
    mode = getattr(dtv, "T" + mode)
    points = getattr(dtv, "MOD_" + constellation.upper())
    code = getattr(dtv, "C" + rate.replace("/", "_"))
    interval = getattr(dtv, "GI_" + guard.replace("/", "_"))
    graph = gr.top_block()
    graph.connect(
        blocks.file_source(1, source, True),
        blocks.head(1, 188 * int(packets)),
        dtv.dvbt_energy_dispersal(1),
        dtv.dvbt_reed_solomon_enc(2, 8, 0x11D, 255, 239, 8, 51, 8),
        dtv.dvbt_convolutional_interleaver(136, 12, 17),
        dtv.dvbt_inner_coder(1, cells, points, dtv.NH, code),
        dtv.dvbt_bit_inner_interleaver(cells, points, dtv.NH, mode),
        dtv.dvbt_symbol_inner_interleaver(cells, mode, 1),
        dtv.dvbt_map(cells, points, getattr(dtv, hierarchy), mode, 1),
        dtv.dvbt_reference_signals(
            8, cells, size, points, getattr(dtv, hierarchy), code, code, interval, mode, 1, 0x1234),
        digital.ofdm_cyclic_prefixer(size, size + size // int(guard[2:]), 0, ""),
        blocks.file_sink(8, target))
    graph.run()


gr.logging().set_default_level(gr.log_levels.err)
for job in sys.argv[2:]:
    send(sys.argv[1], *job.split(","))
