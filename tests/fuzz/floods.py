"""Sends each reader of a stream more than it may hold, and prints what came of it.

It is a program, so that its test can cap its memory.
"""

import gc
import json
import tracemalloc
from collections import Counter
from itertools import chain, count, repeat

from fuzz.feeds import Feed, signed
from fuzz.targets import TARGETS
from fuzz.voyages import SOURCE, ship, started
from radhaz.pipeline.log_replay import LogReplay
from radhaz.pipeline.replay import RecordingReplay
from radhaz.pipeline.stimuli import Received
from radhaz.protocols.catalogue import decoder_for

_MEBIBYTE = b"x" * (1 << 20)


def endless_line(name):
    """The reasons for rejects, and whether a sound message is read afterwards."""
    feed, seeds = TARGETS[name]
    decoder = decoder_for(feed.section)
    reasons = Counter(each.reason for _ in range(3) for each in decoder.feed(_MEBIBYTE))
    after = decoder.feed(b"\n" + signed(seeds[0]) + b"\n")
    return {"rejected": reasons, "reads_on": any(getattr(message, "readings", ()) for message in after)}


def replayed(player, junk, name):
    replay = player(ship(), SOURCE, lambda event: None)
    sound = signed(TARGETS[name].seeds[0]).replace(b'""', json.dumps(SOURCE.text).encode(), 1)
    replay.play(chain(repeat(junk, 17), [b"\n" + sound]))
    return replay.remarks


def made_up_origins():
    """How many bytes stay behind for each new source that reports a transmitter's state."""

    class Deaf:
        def assessed(self, *_): ...
        def noted(self, *_): ...

    pipeline, numbers = (
        started(ship().model_copy(update={"areas": (), "activities": ()}), None, Deaf()),
        count(),
    )

    def held_after(sources):
        for _ in range(sources):
            data = signed(b"\\s:%d*__\\$PRHZ,vhf,O,,,,,,,*__" % next(numbers))
            pipeline.receive(Received(1.0, "bridge", data))
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    before = held_after(1000)
    return (held_after(2000) - before) / 2000


if __name__ == "__main__":
    feeds = [name for name, target in TARGETS.items() if type(target.check) is Feed]
    outcomes = {
        "feeds": {name: endless_line(name) for name in feeds},
        "log": replayed(LogReplay, _MEBIBYTE, "log"),
        "unstamped log": replayed(LogReplay, _MEBIBYTE[:-10] + b"\n", "log"),
        "recording": replayed(RecordingReplay, _MEBIBYTE, "recording"),
        "bytes for each origin": made_up_origins(),
    }
    print(json.dumps(outcomes))
