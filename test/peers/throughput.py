"""Steady-state speed, in millions of samples for each CPU second of the whole process.

Start-up, planning and just-in-time compiling are removed by taking a short run's time from a long
run's. Other work on the machine only ever adds time, so each is the least of a few runs.
"""
import os
from collections.abc import Callable
from pathlib import Path

from programs import Command, Failure, timed
from signals import Signal

RUNS = 2
SAMPLE_BYTES = 8
LONG_OVER_SHORT = 4
LEAST_DECODED_SHARE = 0.95
# Above the 12 dB that noise scores against the nearest point of 16-QAM.
LEAST_MER_DB = 15


def least_seconds(command: Command, check: Callable[[dict], None]) -> float:
    runs = [timed(command) for _ in range(RUNS)]
    for _, report in runs:
        check(report)
    return min(seconds for seconds, _ in runs)


def speed(short_samples: int, seconds_for: Callable[[int], float]) -> float:
    """`seconds_for` times a run of so many times the short length. The long run comes first."""
    long, short = seconds_for(LONG_OVER_SHORT), seconds_for(1)
    if long < 1.1 * short:
        raise Failure(f"the long run took {long:.2f} s and the short {short:.2f} s: try a quieter machine")
    return (LONG_OVER_SHORT - 1) * short_samples / (long - short) / 1e6


def of_fft(driver: Command, size: int, short_samples: int) -> float:
    def check(report: dict) -> None:
        if not report["error"] < 1e-3:
            raise Failure(f"the transform is wrong: {report}")

    return speed(short_samples, lambda times: least_seconds([*driver, size, times * short_samples], check))


def decodes_blocks(report: dict, sent: int) -> None:
    """For a receiver whose blocks have passed a check of their own."""
    if not LEAST_DECODED_SHARE * sent <= report["blocks"] <= sent:
        raise Failure(f"decoded {report['blocks']} of {sent} blocks")


def decodes_symbols(report: dict, sent: int) -> None:
    decodes_blocks(report, sent)
    if not (report["mer_db"] or 0) >= LEAST_MER_DB:
        raise Failure(f"the MER was only {report['mer_db']} dB")


def counts(key: str) -> Callable[[dict, int], None]:
    """For a standard, by one of the counts in its summary."""
    return lambda report, sent: decodes_blocks({"blocks": report["decoded"][key]}, sent)


def of_file(command: Command, path: Path, short_samples: int, short_blocks: int,
            check: Callable[[dict, int], None]) -> float:
    """The file holds the long run, and is cut for the short one. Its path is appended to the command."""
    def seconds_for(times: int) -> float:
        os.truncate(path, times * short_samples * SAMPLE_BYTES)
        return least_seconds([*command, path], lambda report: check(report, times * short_blocks))

    try:
        return speed(short_samples, seconds_for)
    finally:
        path.unlink()


def of_receiver(command: Command, signal: Signal, short_samples: int, folder: Path,
                check: Callable[[dict, int], None] = decodes_symbols) -> float:
    path = folder / "air.cf32"
    laps = max(1, round(short_samples / len(signal.samples)))
    with path.open("wb") as file:
        for _ in range(LONG_OVER_SHORT * laps):
            file.write(signal.samples)
    return of_file(command, path, laps * len(signal.samples), laps * signal.blocks, check)
