"""Measures Blocklock beside FFTW, liquid-dsp and GNU Radio, and prints a Markdown table.

Needs Debian's gnuradio, libliquid-dev and libfftw3-dev, a C compiler, a quiet machine, and 3 GB in
TMPDIR. JAVA_HOME and BLOCKLOCK_JAVA_OPTS apply as they do to the launcher. The exit status is 1 if a
contender failed to run or to decode.
"""
import argparse
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import latency
import signals
import throughput
from programs import BLOCKLOCK, FLOWGRAPHS, PEERS, ROOT, Command, Failure, compile_c, compile_java, run

MILLION = 1_000_000
SPEED = "MS/CPU s"
DAB_FRAME_SAMPLES, DAB_FRAME_FIBS = 196_608, 12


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

    def __init__(self, folder: Path, earlier: Path | None):
        self.folder = folder
        self.earlier = earlier

    def blocklock(self, waveform: str, signal: signals.Signal, short_samples: int, *options: str,
                  check=throughput.decodes_symbols) -> float:
        command = [BLOCKLOCK, "rx", "--waveform", waveform, "--json", *options]
        return throughput.of_receiver(command, signal, short_samples, self.folder, check)

    def transport_stream(self, job: str, size: int) -> float:
        signal = signals.from_gnuradio(self.folder, job, size)
        options = "--rate", 64e6 / 7, "--ts", os.devnull
        return self.blocklock("dvbt", signal, 50 * MILLION, *options, check=throughput.counts("packets_good"))

    @cached_property
    def dab_transmitter(self) -> Command:
        multiplexer = ROOT / "dsp/src/test/java/blocklock/dsp/standard/dab/DabTransmitter.java"
        return compile_java("blocklock.dsp.standard.dab.DabSignal", self.folder, PEERS / "DabSignal.java", multiplexer)

    @cached_property
    def liquid(self) -> float:
        driver = compile_c("liquid", "liquid", self.folder)
        signal = signals.from_liquid(self.folder, driver)
        return throughput.of_receiver([driver, "rx"], signal, 12 * MILLION, self.folder)

    @cached_property
    def gnuradio_ofdm(self) -> signals.Signal:
        return signals.from_gnuradio(self.folder, "ofdm_tx", 64, ppm=0)

    def dvbt(self) -> Iterator[Line]:
        # GNU Radio's DVB-T receiver crashes on a clock error, so its signals have none.
        signal = signals.from_gnuradio(self.folder, "dvbt_tx", 2048, ppm=0)
        theirs = throughput.of_receiver([*FLOWGRAPHS, "dvbt_rx"], signal, 15 * MILLION, self.folder)
        ours = self.blocklock("dvbt-2k", signals.from_gnuradio(self.folder, "dvbt_tx", 2048), 80 * MILLION)
        yield Line("DVB-T 2k to symbols", SPEED, ours, "GNU Radio", theirs, 8)

    def stream_2k(self) -> Iterator[Line]:
        signal = signals.from_gnuradio(self.folder, "stream_2k_tx", 2048, ppm=0)
        command = [*FLOWGRAPHS, "stream_2k_rx"]
        theirs = throughput.of_receiver(command, signal, 20 * MILLION, self.folder, throughput.decodes_blocks)
        ours = self.transport_stream("stream_2k_tx", 2048)
        yield Line("DVB-T 2k, 16-QAM, 1/2, to the transport stream", SPEED, ours, "GNU Radio", theirs, 5)

    def stream_8k(self) -> Iterator[Line]:
        ours = self.transport_stream("stream_8k_tx", 8192)
        yield Line("DVB-T 8k, 64-QAM, 2/3, to the transport stream", SPEED, ours, "Real time", 64 / 7, 2)

    def dab(self) -> Iterator[Line]:
        path, frames = self.folder / "air.cf32", 200
        run([*self.dab_transmitter, path, throughput.LONG_OVER_SHORT * frames])
        command = [BLOCKLOCK, "rx", "--waveform", "dab", "--json", "--rate", "2.048M", "--eti", os.devnull]
        ours = throughput.of_file(
            command, path, frames * DAB_FRAME_SAMPLES, frames * DAB_FRAME_FIBS, throughput.counts("fibs_good"))
        yield Line("A full DAB ensemble to ETI", SPEED, ours, "Real time", 2.048, 20)

    def ofdm(self) -> Iterator[Line]:
        command = [*FLOWGRAPHS, "ofdm_rx"]
        theirs = throughput.of_receiver(
            command, self.gnuradio_ofdm, 2 * MILLION, self.folder, throughput.decodes_blocks)
        ours = self.blocklock("ofdm-cp", signals.from_blocklock(self.folder, "ofdm-cp", 64, 16), 80 * MILLION)
        yield Line("OFDM 64 + 16, QPSK", SPEED, ours, "liquid-dsp", self.liquid, 5)
        yield Line("OFDM 64 + 16, QPSK", SPEED, ours, "GNU Radio `ofdm_rx`", theirs, None)

    def fft(self) -> Iterator[Line]:
        drivers = compile_java("FftLoop", self.folder, PEERS / "FftLoop.java"), [compile_c("fftw", "fftw3f", self.folder)]
        for size in 64, 2048:
            ours, theirs = (throughput.of_fft(driver, size, 600 * MILLION) for driver in drivers)
            yield Line(f"FFT of {size}", SPEED, ours, "FFTW", theirs, 0.5)

    def sc_pm(self) -> Iterator[Line]:
        ours = self.blocklock("sc-pm", signals.from_blocklock(self.folder, "sc-pm", 32, 8), 60 * MILLION)
        yield Line("`sc-pm` at 1 sample a symbol", SPEED, ours, "liquid-dsp's OFDM", self.liquid, 3)

    def sc_link(self) -> Iterator[Line]:
        signal = signals.from_blocklock(self.folder, "sc-link", 64, 16, oversampling=2.4)
        ours = self.blocklock("sc-link", signal, 60 * MILLION, "--rate", "2.4M")
        yield Line("`sc-link` at 2.4, not decoded", SPEED, ours, "liquid-dsp's OFDM", self.liquid, 1)

    def latency(self) -> Iterator[Line]:
        packet_bytes = len(self.gnuradio_ofdm.bits) // self.gnuradio_ofdm.blocks
        theirs = latency.percentiles_us([*FLOWGRAPHS, "ofdm_pipe"], self.gnuradio_ofdm, packet_bytes)
        command = [BLOCKLOCK, "rx", "-", "--format", "cf32", "--waveform", "ofdm-cp", "--symbols", "-"]
        command += ["--rate", latency.RATE_HZ, "--set", f"rate={latency.RATE_HZ}"]
        # Blocks are told by their place in the stream, which a clock error would blur.
        signal = signals.from_blocklock(self.folder, "ofdm-cp", 64, 16, ppm=0)
        ours = latency.percentiles_us(command, signal, 48 * latency.SAMPLE_BYTES, latency.qpsk_bits)
        copied = replace(signal, bits=signal.samples.tobytes())
        floor = latency.percentiles_us(["cat"], copied, 80 * latency.SAMPLE_BYTES)
        for name, our_us, cat_us, their_us in zip(("median", "p99"), ours, floor, theirs):
            work = f"Latency at 2 MS/s, {name}"
            yield Line(work, "µs", our_us, "`cat`", cat_us, 0.5 if name == "median" else None)
            yield Line(work, "µs", our_us, "GNU Radio `ofdm_rx`, to checked packets", their_us, None)

    def start(self) -> Iterator[Line]:
        if self.earlier is None:
            print("start: name an earlier release's launcher with --earlier", file=sys.stderr)
            return
        path = self.folder / "short.cf32"
        run([*self.dab_transmitter, path, 3])

        def seconds(launcher: Path) -> float:
            began = time.perf_counter()
            run([launcher, "rx", path, "--rate", "2.048M", "-w", "dab-1", "--out", self.folder / "out", "--force"])
            return time.perf_counter() - began

        ours, theirs = (min(seconds(launcher) for _ in range(5)) for launcher in (BLOCKLOCK, self.earlier))
        yield Line("0.29 s of DAB, from a cold start", "s", ours, "The earlier release", theirs, 2)


ROWS = {
    "dvbt": Contest.dvbt,
    "stream-2k": Contest.stream_2k,
    "stream-8k": Contest.stream_8k,
    "dab": Contest.dab,
    "ofdm": Contest.ofdm,
    "fft": Contest.fft,
    "sc-pm": Contest.sc_pm,
    "sc-link": Contest.sc_link,
    "latency": Contest.latency,
    "start": Contest.start,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="test/compare-peers", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}; default: all")
    parser.add_argument("--earlier", type=Path, help="the launcher of a release to compare start-up with")
    options = parser.parse_args()
    rows = options.rows or list(ROWS)
    if unknown := [row for row in rows if row not in ROWS]:
        parser.error(f"no row is named {unknown[0]}: choose from {', '.join(ROWS)}")
    print("| Work | Unit | Blocklock | Peer | Peer's figure | Times better | Target |")
    print("|---|---|--:|---|--:|--:|---|", flush=True)
    status = 0
    with tempfile.TemporaryDirectory(prefix="compare-peers-") as folder:
        contest = Contest(Path(folder), options.earlier)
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
