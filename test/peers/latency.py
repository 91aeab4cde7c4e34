"""Pipe-to-pipe latency: from offering a block's last sample to reading the last of its output.

GNU Radio's ofdm_rx puts out whole packets, so only each packet's last block is timed, which is the
block that waits least.
"""
import os
import select
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from programs import Command, Failure
from signals import Signal

RATE_HZ = 2e6
WRITE_SAMPLES = 400
SAMPLE_BYTES = 8
WARM_UP_WRITES = round(8 * RATE_HZ / WRITE_SAMPLES)
MEASURED_WRITES = round(5 * RATE_HZ / WRITE_SAMPLES)
# The feed goes on a little, because the end of a stream would flush a receiver's buffers.
ALL_WRITES = WARM_UP_WRITES + MEASURED_WRITES + round(0.5 * RATE_HZ / WRITE_SAMPLES)
STALL_SECONDS = 30


@dataclass(frozen=True)
class Trace:
    """When each write was first offered, and when each piece of output was read."""

    write_times: list[float]
    read_times: list[float]
    pieces: list[bytes]


def feed(process: subprocess.Popen, samples: np.ndarray) -> Trace:
    source, sink = process.stdin.fileno(), process.stdout.fileno()
    os.set_blocking(source, False)
    lap = samples.tobytes()
    looped = memoryview(lap + lap[: WRITE_SAMPLES * SAMPLE_BYTES])
    trace = Trace([], [], [])
    unsent, sent_bytes = bytearray(), 0
    due = last_progress = time.perf_counter()
    while len(trace.write_times) < ALL_WRITES or unsent:
        now = time.perf_counter()
        offering = len(trace.write_times) < ALL_WRITES
        if unsent and len(trace.write_times) < WARM_UP_WRITES:
            # A starting receiver is waited for. Later, time spent before a full pipe counts.
            due = now + WRITE_SAMPLES / RATE_HZ
        if offering and now >= due:
            start = (sent_bytes + len(unsent)) % len(lap)
            unsent += looped[start : start + WRITE_SAMPLES * SAMPLE_BYTES]
            trace.write_times.append(now)
            due += WRITE_SAMPLES / RATE_HZ
        wait = max(0.0, due - now) if offering else 1
        readable, writable, _ = select.select([sink], [source] if unsent else [], [], wait)
        if readable:
            trace.pieces.append(os.read(sink, 1 << 16))
            trace.read_times.append(time.perf_counter())
            if not trace.pieces[-1]:
                raise BrokenPipeError
        if writable:
            count = os.write(source, unsent)
            del unsent[:count]
            sent_bytes, last_progress = sent_bytes + count, now
        if now - last_progress > STALL_SECONDS:
            raise BrokenPipeError
    return trace


def qpsk_bits(symbols: bytes) -> bytes:
    return np.packbits(np.frombuffer(symbols, np.float32) < 0).tobytes()


def percentiles_us(
    command: Command, signal: Signal, output_bytes: int, decide: Callable[[bytes], bytes] = bytes
) -> tuple[float, float]:
    """The median and the 99th percentile. `decide` turns one block's `output_bytes` into its bits."""
    pipe = subprocess.PIPE
    words = [str(word) for word in command]
    with subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
        try:
            trace = feed(process, signal.samples)
        except BrokenPipeError:
            raise Failure(f"{' '.join(words)} stopped reading") from None
        finally:
            process.kill()

    # A block is known by its bits, so that only what was really decoded is timed.
    block_bytes, period = len(signal.bits) // signal.blocks, len(signal.samples) // signal.blocks
    by_bits = {signal.bits[i * block_bytes : (i + 1) * block_bytes]: i for i in range(signal.blocks)}
    output = b"".join(trace.pieces)
    ends = np.arange(output_bytes, len(output) + 1, output_bytes)
    indexes = np.array([by_bits.get(decide(output[end - output_bytes : end]), -1) for end in ends], int)
    ends, indexes = ends[indexes >= 0], indexes[indexes >= 0]
    indexes += signal.blocks * np.cumsum(np.diff(indexes, prepend=-1) < 0)

    writes = ((indexes + 1) * period - 1) // WRITE_SAMPLES
    reads = np.searchsorted(np.cumsum([len(piece) for piece in trace.pieces]), ends)
    measured = (writes >= WARM_UP_WRITES) & (writes < WARM_UP_WRITES + MEASURED_WRITES)
    sent = MEASURED_WRITES * WRITE_SAMPLES // period
    if measured.sum() < 0.95 * sent:
        raise Failure(f"decoded {measured.sum()} of {sent} blocks in time")
    seconds = np.array(trace.read_times)[reads[measured]] - np.array(trace.write_times)[writes[measured]]
    median, p99 = np.percentile(seconds * 1e6, [50, 99])
    return median, p99
