"""Fuzz the parsers with atheris, one after another on one core.

    PYTHONPATH=tests .venv/bin/python -m fuzz.run [TARGET...] [--seconds N | --executions N] [--bytes N]

A target goes on after a failure, and keeps the first input that fails in each place, with its traceback.
"""

import argparse
import multiprocessing
import os
import random
import re
import shutil
import sys
import traceback
import warnings
import zlib
from pathlib import Path

import atheris

_SECONDS_FOR_ONE_INPUT = 30
_MAX_MEMORY_MIB = 1024

_VALUE = re.compile(rb'(?<![\w.])-?\d[\d.]*(?:e-?\d+)?|(?<=[:=] )"[^"\n]*"|(?<=":)"[^"\n]*"')
_NUMBERS = (
    "0 -0.0 1 -1 0.001 0.01 0.05 0.1 0.5 2 10 30 60 -60 90 -90 100 180 -180 300 360 -360 500 1000 -1000 3600 "
    "100000 300000 10000000 99999999999 1e-9 1e-6 1e9 1e-30 1e30 5e-324 1e308 -1e308 1e999 nan NaN"
)
_OTHERS = (r'true null [] {} "" "\u0000" "\u001b[2J" "\ud800" "#/+" "Ω" 1e', "9" * 400)
_EXTREMES = [*_NUMBERS.encode().split() * 3, *" ".join(_OTHERS).encode().split()]


def _mutate(data, max_size, seed):
    """Half the time, put extremes in place of whole values: changing single bytes seldom makes them."""
    chance = random.Random(seed)
    values = list(_VALUE.finditer(data))
    if not values or chance.random() < 0.5:
        return atheris.Mutate(data, max_size)
    value = chance.choice(values)
    other = chance.choice(_EXTREMES) if chance.random() < 0.8 else chance.choice(values)[0]
    return (data[: value.start()] + other + data[value.end() :])[:max_size]


def _fuzz(target, folder, limit):
    def check(data):
        try:
            target.check(data)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-3:]
            name = f"{type(error).__name__}-{zlib.crc32(str(place).encode()):08x}"
            if not (finding := folder / "findings" / name).exists():
                finding.write_bytes(data)
                finding.with_suffix(".txt").write_text(traceback.format_exc(), errors="backslashreplace")

    with (folder / "log").open("wb") as log:
        os.dup2(log.fileno(), sys.stderr.fileno())
    # numpy only warns of an overflow or a NaN.
    warnings.simplefilter("error", RuntimeWarning)
    flags = limit | {
        "timeout": _SECONDS_FOR_ONE_INPUT,
        "rss_limit_mb": _MAX_MEMORY_MIB,
        "artifact_prefix": f"{folder}/findings/",
        "print_final_stats": 1,
    }
    arguments = [sys.argv[0], str(folder / "corpus"), *(f"-{flag}={value}" for flag, value in flags.items())]
    atheris.Setup(arguments, check, custom_mutator=_mutate)
    atheris.Fuzz()


def _run(name, target, folder, limit):
    """Whether it found nothing. libFuzzer ends its process, so each target has one of its own."""
    shutil.rmtree(folder / "findings", ignore_errors=True)
    for part in ("findings", "corpus"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds):
        (folder / "corpus" / f"seed-{number}").write_bytes(seed)
    process = multiprocessing.get_context("fork").Process(target=_fuzz, args=(target, folder, limit))
    process.start()
    process.join()
    counted = re.search(rb"number_of_executed_units: *(\d+)", (folder / "log").read_bytes())
    findings = sorted(path for path in (folder / "findings").iterdir() if not path.suffix)
    ending = f"; it ended early, see {folder / 'log'}" if process.exitcode else ""
    print(f"{name}: {int(counted[1]) if counted else 0:,} executions, {len(findings)} findings{ending}")
    print("".join(f"  {path}\n" for path in findings), end="", flush=True)
    return not findings and not process.exitcode


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="by default, all")
    length = parser.add_mutually_exclusive_group()
    length.add_argument("--seconds", type=int, default=30, help="for each target")
    length.add_argument("--executions", type=int, help="for each target, however long they take")
    parser.add_argument("--bytes", type=int, default=4096, help="the longest input; short ones run faster")
    parser.add_argument("--folder", type=Path, default=Path(".fuzz_cache"), help="for corpora and findings")
    arguments = parser.parse_args()
    with atheris.instrument_imports(include=["radhaz", "radhaz_sim"]):
        import radhaz.protocols.devices.catalogue  # noqa: F401 - the product imports it late
        from fuzz.targets import TARGETS
    if unknown := set(arguments.targets) - set(TARGETS):
        parser.error(f"there is no {', '.join(sorted(unknown))}; the targets are {', '.join(TARGETS)}")
    limit = {"runs": arguments.executions} if arguments.executions else {"max_total_time": arguments.seconds}
    limit["max_len"] = arguments.bytes
    clean = [
        _run(name, TARGETS[name], arguments.folder / name, limit) for name in arguments.targets or TARGETS
    ]
    sys.exit(0 if all(clean) else 1)


if __name__ == "__main__":
    main()
