"""Measures Blocklock beside FFTW, liquid-dsp and GNU Radio, and prints a Markdown table.

Needs Debian's gnuradio, libliquid-dev and libfftw3-dev, a C compiler, a quiet machine, and 4 GB in
TMPDIR. JAVA_HOME and BLOCKLOCK_JAVA_OPTS apply as they do to the launcher. The exit status is 1 if a
contender failed to run or to decode.
"""
import argparse
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import latency
import signals
import throughput
from programs import BLOCKLOCK, FLOWGRAPHS, Failure, compile_c, compile_fft_loop, run

MILLION = 1_000_000
SPEED = "MS/CPU s"


@dataclass(frozen=True)
class Line:
    work: str
    unit: str
    ours: float
    peer: str
    theirs: float
    # How many times better than the peer Blocklock aims to be.
    target: float | None

    def __str__(self) -> str:
        ratio = self.ours / self.theirs if self.unit == SPEED else self.theirs / self.ours
        verdict = "" if self.target is None else f"{self.target:g}, {'met' if ratio >= self.target else 'missed'}"
        cells = [self.work, self.unit, f"{self.ours:.1f}", self.peer, f"{self.theirs:.1f}", f"{ratio:.2f}", verdict]
        return f"| {' | '.join(cells)} |"


class Contest:
    """Each short run is long enough for its contender to have reached full speed."""

    def __init__(self, folder: Path):
        self.folder = folder

    def blocklock(self, waveform: str, signal: signals.Signal, short_samples: int, *options: str) -> float:
        command = [BLOCKLOCK, "rx", "--waveform", waveform, "--json", *options]
        return throughput.of_receiver(command, signal, short_samples, self.folder)

    @cached_property
    def liquid(self) -> float:
        driver = compile_c("liquid", "liquid", self.folder)
        signal = signals.from_liquid(self.folder, driver)
        return throughput.of_receiver([driver, "rx"], signal, 12 * MILLION, self.folder)

    @cached_property
    def our_ofdm(self) -> signals.Signal:
        return signals.from_blocklock(self.folder, "ofdm-cp", 64, 16)

    @cached_property
    def gnuradio_ofdm(self) -> signals.Signal:
        return signals.from_gnuradio(self.folder, "ofdm_tx", 64)

    def dvbt(self) -> Iterator[Line]:
        signal = signals.from_gnuradio(self.folder, "dvbt_tx", 2048)
        theirs = throughput.of_receiver([*FLOWGRAPHS, "dvbt_rx"], signal, 25 * MILLION, self.folder)
        ours = self.blocklock("dvbt-2k", signal, 80 * MILLION)
        yield Line("DVB-T 2k from a cf32 file", SPEED, ours, "GNU Radio", theirs, 4)

    def ofdm(self) -> Iterator[Line]:
        command = [*FLOWGRAPHS, "ofdm_rx"]
        theirs = throughput.of_receiver(command, self.gnuradio_ofdm, 4 * MILLION, self.folder, has_crc=True)
        ours = self.blocklock("ofdm-cp", self.our_ofdm, 80 * MILLION)
        yield Line("OFDM 64 + 16, QPSK", SPEED, ours, "liquid-dsp", self.liquid, 3)
        yield Line("OFDM 64 + 16, QPSK", SPEED, ours, "GNU Radio `ofdm_rx`", theirs, None)

    def fft(self) -> Iterator[Line]:
        drivers = compile_fft_loop(self.folder), [compile_c("fftw", "fftw3f", self.folder)]
        for size in 64, 2048:
            ours, theirs = (throughput.of_fft(driver, size, 600 * MILLION) for driver in drivers)
            yield Line(f"FFT of {size}", SPEED, ours, "FFTW", theirs, 0.5)

    def sc_pm(self) -> Iterator[Line]:
        ours = self.blocklock("sc-pm", signals.from_blocklock(self.folder, "sc-pm", 32, 8), 60 * MILLION)
        yield Line("`sc-pm` at 1 sample a symbol", SPEED, ours, "liquid-dsp's OFDM", self.liquid, 2)

    def sc_link(self) -> Iterator[Line]:
        signal = signals.from_blocklock(self.folder, "sc-link", 64, 16, oversampling=2.4)
        ours = self.blocklock("sc-link", signal, 60 * MILLION, "--rate", "2.4M")
        yield Line("`sc-link` at 2.4, not decoded", SPEED, ours, "liquid-dsp's OFDM", self.liquid, 1)

    def latency(self) -> Iterator[Line]:
        packet_bytes = len(self.gnuradio_ofdm.bits) // self.gnuradio_ofdm.blocks
        theirs = latency.percentiles_us([*FLOWGRAPHS, "ofdm_pipe"], self.gnuradio_ofdm, packet_bytes)
        command = [BLOCKLOCK, "rx", "-", "--format", "cf32", "--waveform", "ofdm-cp", "--symbols", "-"]
        command += ["--rate", latency.RATE_HZ, "--set", f"rate={latency.RATE_HZ}"]
        ours = latency.percentiles_us(command, self.our_ofdm, 48 * latency.SAMPLE_BYTES, latency.qpsk_bits)
        for name, our_us, their_us, target in zip(("median", "p99"), ours, theirs, (10, 1)):
            yield Line(f"Latency at 2 MS/s, {name}", "µs", our_us, "GNU Radio `ofdm_rx`", their_us, target)


ROWS = {
    "dvbt": Contest.dvbt,
    "ofdm": Contest.ofdm,
    "fft": Contest.fft,
    "sc-pm": Contest.sc_pm,
    "sc-link": Contest.sc_link,
    "latency": Contest.latency,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="test/compare-peers", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}; default: all")
    rows = parser.parse_args().rows or list(ROWS)
    if unknown := [row for row in rows if row not in ROWS]:
        parser.error(f"no row is named {unknown[0]}: choose from {', '.join(ROWS)}")
    print("| Work | Unit | Blocklock | Peer | Peer's figure | Times better | Target |")
    print("|---|---|--:|---|--:|--:|---|", flush=True)
    status = 0
    with tempfile.TemporaryDirectory(prefix="compare-peers-") as folder:
        contest = Contest(Path(folder))
        for row in rows:
            try:
                run([BLOCKLOCK, "--version"])  # Builds if need be, outside any timed run.
                for line in ROWS[row](contest):
                    print(line, flush=True)
            except Failure as failure:
                print(f"{row}: {failure}", file=sys.stderr)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
