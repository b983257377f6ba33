"""A worker's job stands still while the event loop is busy, but never for good."""

import asyncio
import threading
import time

from radhaz.outputs import priority
from radhaz.outputs.priority import PriorityLoop
from radhaz.outputs.worker import Worker


def steps_while_busy(be_busy):
    """How many steps a job takes while the loop is in `be_busy`, and how many in all."""
    steps, done = [], threading.Event()

    def job():
        while not done.is_set():
            steps.append(None)

    async def main():
        working = Worker("test").do(job)
        while not steps:  # noqa: ASYNC110
            await asyncio.sleep(0.001)
        before = len(steps)
        be_busy(lambda: len(steps) - before)
        during = len(steps) - before
        while len(steps) < before + during + 10:  # noqa: ASYNC110
            await asyncio.sleep(0.001)
        done.set()
        await working
        return during

    with asyncio.Runner(loop_factory=PriorityLoop) as runner:
        return runner.run(main())


def test_a_job_takes_no_turn_at_the_loops_system_calls_and_goes_on_when_it_sleeps(monkeypatch):
    monkeypatch.setattr(priority, "LONGEST_PAUSE_S", 60)
    assert steps_while_busy(lambda _: time.sleep(0.05)) <= 1


def test_a_loop_that_waits_for_a_job_is_not_left_waiting():
    def wait_for_the_job(steps):
        deadline_s = time.monotonic() + 30
        while steps() < 100 and time.monotonic() < deadline_s:
            time.sleep(0.001)

    assert steps_while_busy(wait_for_the_job) >= 100
