"""Each transmitter's signal, as a cheap radio would deliver it, and made to repeat without a seam."""
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from programs import BLOCKLOCK, FLOWGRAPHS, Command, run

SNR_DB = 25
OFFSET_SPACINGS = 0.1
CLOCK_PPM = 20
# An echo 8 dB down and at least a sample late. Neither peer decodes one that is a twentieth of a block late.
ECHO_GAIN, ECHO_BLOCKS = 0.4j, 1 / 128


@dataclass(frozen=True)
class Signal:
    samples: np.ndarray
    # Or packets, for GNU Radio's ofdm_tx.
    blocks: int
    # What was sent, where the transmitter says.
    bits: bytes


def with_clock_error(samples: np.ndarray, ppm: float) -> np.ndarray:
    """One lap in a few samples more, by padding its spectrum, so that it still repeats."""
    spectrum, extra = np.fft.fft(samples), round(ppm * 1e-6 * len(samples))
    return np.fft.ifft(np.insert(spectrum, len(samples) // 2, np.zeros(extra)))


def transmit(command: Command, path: Path, samples_per_block: float, ppm: float, length: int | None = None) -> Signal:
    """Runs a transmitter that writes `path`. `samples_per_block` leaves the guard out."""
    blocks = json.loads(run(command))["blocks"]
    clean = np.fromfile(path, np.complex64)[:length]
    bits_path = Path(f"{path}.bits")
    bits = bits_path.read_bytes() if bits_path.exists() else b""
    bits_path.unlink(missing_ok=True)
    path.unlink()
    clean = clean + ECHO_GAIN * np.roll(clean, max(1, round(ECHO_BLOCKS * samples_per_block)))
    clean = with_clock_error(clean, ppm) if ppm else clean
    whole_cycles = round(OFFSET_SPACINGS * len(clean) / samples_per_block)
    carrier = np.exp(2j * np.pi * whole_cycles * np.arange(len(clean)) / len(clean))
    noise = np.random.default_rng(2).normal(size=2 * len(clean)).view(complex) / np.sqrt(2)
    samples = clean / clean.std() * carrier + noise * 10 ** (-SNR_DB / 20)
    return Signal((0.2 * samples).astype(np.complex64), blocks, bits)


def from_blocklock(folder: Path, waveform: str, size: int, guard: int, oversampling: float = 1,
                   ppm: float = CLOCK_PPM) -> Signal:
    """For a waveform of a million samples a second."""
    path, blocks = folder / "clean.cf32", 16_000
    command = [BLOCKLOCK, "tx", path, "--waveform", waveform, "--blocks", blocks, "--json"]
    command += ["--rate", oversampling * 1e6, "--bits", f"{path}.bits"]
    # A shaped pulse's tail is cut off, so that the blocks keep their rhythm across the seam.
    return transmit(command, path, size * oversampling, ppm, round(blocks * (size + guard) * oversampling))


def from_gnuradio(folder: Path, job: str, size: int, ppm: float = CLOCK_PPM) -> Signal:
    path = folder / "clean.cf32"
    return transmit([*FLOWGRAPHS, job, path], path, size, ppm)


def from_liquid(folder: Path, driver: Path) -> Signal:
    path = folder / "clean.cf32"
    return transmit([driver, "tx", path], path, 64, CLOCK_PPM)
