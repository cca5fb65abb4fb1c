"""Sites on several of this machine's cores."""

import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence

from windpipe.errors import WindpipeError

from ..work.sites import Order, Outcome, failed
from .tuning import import_steps, tune_process

# A new process spends as long on its imports as on this many one-year sites, and should do a good deal more than that.
_SITES_TO_REPAY_A_PROCESS = {"with reports": 3, "without": 12}
_BYTES_A_PROCESS = 1_000_000_000
_SITES_IN_A_LIFETIME = 25  # under Prefect, a process keeps some 4 MB for each site that it has assessed


def choose_jobs(orders: Sequence[Order], asked: int | None) -> int:
    """How many sites to assess at once: as asked, else as many as the work, the cores and the memory justify."""
    if asked is not None:
        return min(asked, len(orders))
    worth = len(orders) // _SITES_TO_REPAY_A_PROCESS["with reports" if orders[0].report else "without"]
    if worth < 2:
        return 1
    import psutil

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(worth, cores, psutil.virtual_memory().available // _BYTES_A_PROCESS))


def in_pool(work: Callable[[Order], Outcome], orders: Sequence[Order], jobs: int) -> Iterator[Outcome]:
    """Outcomes as they come. Each process is a pool of its own, so that its death costs no other its site."""
    import multiprocessing
    from concurrent.futures import FIRST_COMPLETED, Future, wait
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    def new_lane() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=_begin)

    others = set(multiprocessing.active_children())
    waiting, idle = deque(orders), [new_lane() for _ in range(jobs)]
    running: dict[Future[Outcome], tuple[ProcessPoolExecutor, Order]] = {}
    retried: set[str] = set()
    served: Counter[ProcessPoolExecutor] = Counter()
    try:
        while waiting or running:
            while waiting and idle:
                lane, order = idle.pop(), waiting.popleft()
                try:
                    running[lane.submit(work, order)] = lane, order
                except BrokenProcessPool:  # it died between sites
                    idle.append(new_lane())
                    waiting.appendleft(order)
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                lane, order = running.pop(future)
                error = future.exception()
                died = isinstance(error, BrokenProcessPool)
                served[lane] += 1
                if died or served[lane] == _SITES_IN_A_LIFETIME:
                    del served[lane]
                    lane.shutdown()
                    lane = new_lane()
                idle.append(lane)
                if died and order.site not in retried:
                    retried.add(order.site)
                    waiting.append(order)
                else:
                    yield future.result() if error is None else failed(order, process_died() if died else error)
    finally:
        if running:
            for process in set(multiprocessing.active_children()) - others:
                process.kill()
        for lane in idle + [lane for lane, _ in running.values()]:
            lane.shutdown()


def process_died() -> WindpipeError:
    return WindpipeError(
        "The process assessing this site died more than once, most likely for lack of memory.\n"
        "Run the site on its own with --site."
    )


def _begin() -> None:
    """In a new process: leave Ctrl-C to the parent, end when it ends, and get ready."""
    from multiprocessing import parent_process

    def end_with_it() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_it, daemon=True).start()
    tune_process()
    import_steps()
