"""The program's time, which is the emulator's. It moves when a call costs some, or when every thread is waiting."""

import heapq
import itertools
import math
import threading
from _thread import allocate_lock
from collections.abc import Callable
from contextlib import suppress
from time import monotonic_ns, process_time_ns, sleep, time_ns
from typing import NamedTuple

from .._core import Host

# In real time. A thread that uses no processor for the first is taken to be blocked, and so is any after the second.
_QUIET_NS, _PATIENCE_NS = 50_000_000, 1_000_000_000
_NAP_S = 0.002
_PACE_NS = 10_000_000
# A loop that only polls is hurried on: each turn takes this share of the time that it has spun, up to a limit.
_SPIN_SHARE, _LONGEST_TURN_NS = 100, 5_000_000
# A century, which leaves room in the emulator's 64 bits.
_LONGEST_NS = 3 * 10**18


class TimeUp(BaseException):
    """Ends the program. Like KeyboardInterrupt, it passes `except Exception`."""


def to_ns(seconds: float) -> int:
    if not seconds >= 0:
        raise ValueError(f"a time cannot be {seconds} s; give 0 or more")
    return round(min(seconds * 1e9, _LONGEST_NS))


class _Sleeper(NamedTuple):
    until_ns: float
    thread_id: int
    is_done: Callable[[], object]
    wake: Callable[[], None]


class Clock:
    def __init__(self, host: Host, seconds: float | None) -> None:
        self._host = host
        self.start_ns = host.now_ns
        self.end_ns = math.inf if seconds is None else self.start_ns + to_ns(seconds)
        # What to add to the emulator's time for each of the computer's clocks.
        self.wall_ns, self.monotonic_ns = time_ns() - self.start_ns, monotonic_ns() - self.start_ns
        self.threads = {threading.current_thread()}
        self.closed = False
        self._real_speed = False
        # Up to this time there is nothing to do but count.
        self._clear_until_ns = self.end_ns
        self._alarms: list[tuple[int, int, Callable[[], object]]] = []
        self._order = itertools.count()
        self._ringing = allocate_lock()
        self._sleepers: dict[threading.Thread, _Sleeper] = {}
        self._blocked: set[threading.Thread] = set()
        self._spin_start_ns = self._spin_end_ns = -1

    @property
    def now_ns(self) -> int:
        return self._host.now_ns

    @property
    def has_alarms(self) -> bool:
        return bool(self._alarms)

    def run_at_real_speed(self) -> None:
        self._real_speed, self._clear_until_ns = True, 0

    def call_after(self, delay_ns: int, action: Callable[[], object]) -> None:
        """Call `action` as an interrupt would be: from whichever thread moves the time past then."""
        due_ns = self.now_ns + delay_ns
        heapq.heappush(self._alarms, (due_ns, next(self._order), action))
        self._clear_until_ns = min(self._clear_until_ns, due_ns)

    def spend(self, duration_ns: int) -> None:
        """Let the time of a call pass."""
        target_ns = self._host.now_ns + duration_ns
        if target_ns < self._clear_until_ns:
            self._host.wait(duration_ns)
        else:
            self._run_until(target_ns)

    def poll(self, cost_ns: int) -> int:
        """As `spend`, for a call that leaves the display alone. Return the time."""
        now_ns = self._host.now_ns
        if now_ns != self._spin_end_ns:
            self._spin_start_ns = now_ns
        self.spend(max(cost_ns, min((now_ns - self._spin_start_ns) // _SPIN_SHARE, _LONGEST_TURN_NS)))
        self._spin_end_ns = self._host.now_ns
        return self._spin_end_ns

    def _run_until(self, target_ns: int) -> None:
        last_ns = int(min(target_ns, self.end_ns))
        # One alarm never interrupts another.
        if self._ringing.acquire(blocking=False):
            try:
                while self._alarms and self._alarms[0][0] <= last_ns:
                    due_ns, _, action = heapq.heappop(self._alarms)
                    self._move_to(due_ns)
                    action()
                if not self._real_speed:
                    self._clear_until_ns = min(self.end_ns, self._alarms[0][0] if self._alarms else math.inf)
            finally:
                self._ringing.release()
        self._move_to(last_ns)
        if target_ns >= self.end_ns:
            raise TimeUp

    def _move_to(self, target_ns: int) -> None:
        while (left_ns := target_ns - self.now_ns) > 0:
            self._host.wait(min(left_ns, _PACE_NS) if self._real_speed else left_ns)
            if self._real_speed and (ahead_ns := self.now_ns + self.monotonic_ns - monotonic_ns()) > _PACE_NS:
                sleep(ahead_ns / 1e9)

    def sleep(self, duration_ns: int) -> None:
        if len(self.threads) == 1:
            self.spend(duration_ns)
        else:
            self.wait(duration_ns, lambda: False)

    def sleep_patiently(self, duration_ns: int) -> None:
        """For a timeout. A thread that seems blocked may only be slow, so then it gets as much real time too."""
        self.sleep(duration_ns)
        if any(thread.is_alive() for thread in self._blocked.copy()):
            sleep(duration_ns / 1e9)

    def wait(self, timeout_ns: int | None, is_done: Callable[[], object]) -> bool:
        """Let other threads and alarms run until `is_done()`, and say whether that came before the timeout."""
        thread, bell = threading.current_thread(), allocate_lock()

        def wake() -> None:
            with suppress(RuntimeError):
                bell.release()

        until_ns = math.inf if timeout_ns is None else self.now_ns + timeout_ns
        # An alarm may sleep in the midst of this thread's own sleep.
        outer = self._sleepers.get(thread)
        sleeper = self._sleepers[thread] = _Sleeper(until_ns, threading.get_ident(), is_done, wake)
        self._blocked.discard(thread)
        try:
            while not is_done():
                if self.now_ns >= self.end_ns:
                    raise TimeUp
                if self.now_ns >= until_ns or self.closed:
                    return False
                if not self._take_turn(sleeper):
                    bell.acquire(timeout=_NAP_S)
            return True
        finally:
            if outer:
                self._sleepers[thread] = outer
            else:
                del self._sleepers[thread]

    def _take_turn(self, sleeper: _Sleeper) -> bool:
        """Move the time on if `sleeper` is the next to wake, and no thread has work to do first."""
        sleepers = self._sleepers.copy()
        first = min(sleepers.values(), key=lambda each: (not each.is_done(), each.until_ns, each.thread_id))
        if first is not sleeper:
            first.wake()
            return False
        self.threads -= {thread for thread in self.threads.copy() if thread.ident and not thread.is_alive()}
        awake = self.threads - sleepers.keys()
        if awake - self._blocked:
            self._watch(awake, sleeper)
            return True
        alarm_ns = self._alarms[0][0] if self._alarms and not self._ringing.locked() else math.inf
        # A blocked thread may yet end a wait that has no timeout.
        target_ns = min(sleeper.until_ns, alarm_ns, math.inf if awake else self.end_ns)
        if target_ns == math.inf:
            return False
        if awake and target_ns - self.now_ns > _PACE_NS:
            # This thread may just have let go of the lock that blocked another.
            sleep(_NAP_S / 20)
        if not sleeper.is_done():
            self._run_until(int(target_ns))
        return True

    def _watch(self, awake: set[threading.Thread], sleeper: _Sleeper) -> None:
        """Wait in real time until one of the threads sleeps or ends, or else count them all as blocked."""
        began_ns = quiet_since_ns = monotonic_ns()
        used_ns, nap_s = process_time_ns(), _NAP_S / 64
        while monotonic_ns() - began_ns < _PATIENCE_NS:
            sleep(nap_s)
            nap_s = min(2 * nap_s, _NAP_S)
            changed = any(thread in self._sleepers or (thread.ident and not thread.is_alive()) for thread in awake)
            if changed or self.closed or sleeper.is_done() or self.now_ns >= sleeper.until_ns:
                return
            if (quiet_ns := monotonic_ns() - quiet_since_ns) > _QUIET_NS:
                if process_time_ns() - used_ns < quiet_ns // 10:
                    break
                quiet_since_ns, used_ns = monotonic_ns(), process_time_ns()
        self._blocked |= awake
