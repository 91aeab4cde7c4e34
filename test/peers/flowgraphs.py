"""GNU Radio's side. `flowgraphs.py JOB FILE` runs one of JOBS and prints its report as JSON."""
import json
import sys
from pathlib import Path

import numpy as np
from gnuradio import blocks, digital, dtv, fft, gr

SAMPLE = gr.sizeof_gr_complex
SIZE, GUARD, CARRIERS, CELLS = 2048, 512, 1705, 1512
DVBT_MODE = (dtv.MOD_16QAM, dtv.NH, dtv.C1_2, dtv.C1_2, dtv.GI_1_4, dtv.T2k, 0, 0)
SUPERFRAME_BLOCKS = 272
REED_SOLOMON, OUTER_INTERLEAVER = (2, 8, 0x11D, 255, 239, 8, 51, 8), (136, 12, 17)
# With twice the bytes, a packet outgrows the default buffers and ofdm_tx hangs.
PACKET_BYTES, PACKETS = 500, 400
# The default synchronizer misses packets that follow each other with no pause.
PAUSE_SAMPLES = 240


def run(*chain: gr.basic_block) -> None:
    graph = gr.top_block()
    graph.connect(*chain)
    graph.run()


def dvbt_tx(path: str) -> dict:
    count = 2 * SUPERFRAME_BLOCKS
    values = np.random.default_rng(1).integers(16, size=count * CELLS)
    run(
        blocks.vector_source_b(values.tolist(), vlen=CELLS),
        dtv.dvbt_map(CELLS, dtv.MOD_16QAM, dtv.NH, dtv.T2k, 1),
        dtv.dvbt_reference_signals(SAMPLE, CELLS, SIZE, *DVBT_MODE),
        digital.ofdm_cyclic_prefixer(SIZE, SIZE + GUARD),
        blocks.file_sink(SAMPLE, path),
    )
    return {"blocks": count}


def dvbt_receiver() -> list[gr.basic_block]:
    return [
        dtv.dvbt_ofdm_sym_acquisition(1, SIZE, CARRIERS, GUARD, 30),
        fft.fft_vcc(SIZE, True, [], True),
        dtv.dvbt_demod_reference_signals(SAMPLE, SIZE, CELLS, *DVBT_MODE),
    ]


def dvbt_rx(path: str) -> dict:
    """Keeping cells would slow the peer, so the MER is from a second pass of a fixed length."""
    counter, kept = blocks.null_sink(SAMPLE * CELLS), blocks.vector_sink_c(CELLS)
    run(blocks.file_source(SAMPLE, path), *dvbt_receiver(), counter)
    excerpt = blocks.file_source(SAMPLE, path, len=2 * SUPERFRAME_BLOCKS * (SIZE + GUARD))
    run(excerpt, *dvbt_receiver(), kept)
    levels = np.array(kept.data(), complex).view(float) * np.sqrt(10)
    errors = levels - np.clip(2 * np.floor(levels / 2) + 1, -3, 3)
    mer_db = 10 * np.log10(5 / np.mean(errors**2)) if errors.size else 0
    return {"blocks": counter.nitems_read(0), "mer_db": mer_db}


def stream_tx(path: str, size: int, share: int, constellation: int, code: int, packets: int) -> dict:
    """A lap of so many packets, which fill whole superframes. The second is kept, as it has no start."""
    cells, mode = CELLS * size // SIZE, dtv.T2k if size == SIZE else dtv.T8k
    stream = np.random.default_rng(1).integers(256, size=(packets, 188), dtype=np.uint8)
    stream[:, :4] = 0x47, 1, 0, 0x10
    bits = {dtv.MOD_16QAM: 4, dtv.MOD_64QAM: 6}[constellation] * {dtv.C1_2: 1 / 2, dtv.C2_3: 2 / 3}[code]
    lap = round(packets * 204 * 8 / bits / cells) * (size + size // share)
    guard = getattr(dtv, f"GI_1_{share}")
    run(
        blocks.vector_source_b(stream.ravel().tolist(), True),
        dtv.dvbt_energy_dispersal(1),
        dtv.dvbt_reed_solomon_enc(*REED_SOLOMON),
        dtv.dvbt_convolutional_interleaver(*OUTER_INTERLEAVER),
        dtv.dvbt_inner_coder(1, cells, constellation, dtv.NH, code),
        dtv.dvbt_bit_inner_interleaver(cells, constellation, dtv.NH, mode),
        dtv.dvbt_symbol_inner_interleaver(cells, mode, 1),
        dtv.dvbt_map(cells, constellation, dtv.NH, mode, 1),
        dtv.dvbt_reference_signals(SAMPLE, cells, size, constellation, dtv.NH, code, code, guard, mode, 0, 0),
        digital.ofdm_cyclic_prefixer(size, size + size // share),
        blocks.skiphead(SAMPLE, lap),
        blocks.head(SAMPLE, lap),
        blocks.file_sink(SAMPLE, path),
    )
    return {"blocks": packets}


def stream_2k_tx(path: str) -> dict:
    return stream_tx(path, SIZE, 4, dtv.MOD_16QAM, dtv.C1_2, 1008)


def stream_8k_tx(path: str) -> dict:
    return stream_tx(path, 4 * SIZE, 32, dtv.MOD_64QAM, dtv.C2_3, 4032)


def stream_2k_rx(path: str) -> dict:
    """Counts the packets that come out. Only a stream that is decoded keeps their sync bytes in step."""
    counter = blocks.null_sink(1)
    run(
        blocks.file_source(SAMPLE, path),
        *dvbt_receiver(),
        dtv.dvbt_demap(CELLS, dtv.MOD_16QAM, dtv.NH, dtv.T2k, 1),
        dtv.dvbt_symbol_inner_interleaver(CELLS, dtv.T2k, 0),
        dtv.dvbt_bit_inner_deinterleaver(CELLS, dtv.MOD_16QAM, dtv.NH, dtv.T2k),
        blocks.vector_to_stream(1, CELLS),
        dtv.dvbt_viterbi_decoder(dtv.MOD_16QAM, dtv.NH, dtv.C1_2, 768),
        dtv.dvbt_convolutional_deinterleaver(*OUTER_INTERLEAVER),
        dtv.dvbt_reed_solomon_dec(*REED_SOLOMON),
        dtv.dvbt_energy_descramble(8),
        counter,
    )
    return {"blocks": counter.nitems_read(0) // 188}


def ofdm_tx(path: str) -> dict:
    """Also writes the packets' bytes to FILE.bits. Each packet ends with its share of the file."""
    payload = np.random.default_rng(1).bytes(PACKETS * PACKET_BYTES)
    signal = blocks.vector_sink_c()
    run(
        blocks.vector_source_b(list(payload)),
        blocks.stream_to_tagged_stream(1, 1, PACKET_BYTES, "packet_length"),
        digital.ofdm_tx(bps_payload=2),
        signal,
    )
    packets = np.array(signal.data(), np.complex64).reshape(PACKETS, -1)
    np.pad(packets, ((0, 0), (PAUSE_SAMPLES, 0))).tofile(path)
    Path(path + ".bits").write_bytes(payload)
    return {"blocks": PACKETS}


def ofdm_rx(path: str) -> dict:
    """Counts the packets that pass their CRC."""
    counter = blocks.null_sink(1)
    run(blocks.file_source(SAMPLE, path), digital.ofdm_rx(bps_payload=2), counter)
    return {"blocks": counter.nitems_read(0) // PACKET_BYTES}


def ofdm_pipe() -> None:
    run(
        blocks.file_descriptor_source(SAMPLE, sys.stdin.fileno()),
        digital.ofdm_rx(bps_payload=2),
        blocks.file_descriptor_sink(1, sys.stdout.fileno()),
    )


JOBS = {
    job.__name__: job
    for job in (dvbt_tx, dvbt_rx, stream_2k_tx, stream_8k_tx, stream_2k_rx, ofdm_tx, ofdm_rx, ofdm_pipe)
}

if __name__ == "__main__":
    # The log goes to standard output, where it would mix with the results.
    gr.logging().set_default_level(gr.log_levels.off)
    if report := JOBS[sys.argv[1]](*sys.argv[2:]):
        print(json.dumps(report))
