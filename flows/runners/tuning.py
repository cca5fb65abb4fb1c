"""Settings that make windpipe's own processes quicker and smaller. None changes a result, and the library sets none."""

import atexit
import gc
import importlib
import os
import sys
import threading
from contextlib import suppress

_STEPS = "windpipe.results.produce"
_MALLOC = {  # by the numbers of glibc's malloc.h
    -1: 128 << 20,  # M_TRIM_THRESHOLD: memory that one step frees is kept for the next
    -3: 32 << 20,  # M_MMAP_THRESHOLD: and that goes for arrays of up to this size
    -8: 2,  # M_ARENA_MAX: else each thread reserves 64 MB, which counts against `ulimit -v`
}


def tune_process() -> None:
    """Call this before numpy is imported."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny, and idle threads spin
    if sys.platform == "linux":
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # its own reserves 1 GB, and shares none of it
        with suppress(AttributeError, ImportError):  # another C library
            import ctypes

            for option, value in _MALLOC.items():
                ctypes.CDLL(None).mallopt(option, value)
    gc.set_threshold(50_000, 3, 3)  # the imports make a million objects, and no garbage
    atexit.register(gc.freeze)  # spares a last search through them all


class _NoPandas:
    def find_spec(self, fullname: str, path: object = None, target: object = None, /) -> None:
        if fullname == "pandas":
            raise ModuleNotFoundError(name=fullname)


def import_steps() -> None:
    """Import the assessment without pandas, which pyarrow would load just to ask whether a list is a Series."""
    if "pandas" not in sys.modules:
        import pyarrow as pa

        sys.meta_path.insert(0, finder := _NoPandas())
        try:
            pa.array([0], from_pandas=True)  # it looks again only when it is asked for a DataFrame or a Series
        finally:
            sys.meta_path.remove(finder)
    if _STEPS not in sys.modules:
        gc.disable()  # what is imported stays for good, so no search for garbage need go through it, now or later
        try:
            importlib.import_module(_STEPS)
            gc.freeze()
        finally:
            gc.enable()


def import_what_flows_need() -> None:
    """While the server starts. Prefect would import this as the first flow begins, when there is no time to spare."""
    with suppress(ImportError):
        importlib.import_module("fastapi.encoders")


def import_report_meanwhile() -> None:
    """Import the report's libraries on another thread, which runs while the steps are inside pyarrow and numpy."""

    def work() -> None:
        with suppress(Exception):  # the report meets the same error, and tells of it
            for module in ("site", "typesetting.typeset"):
                importlib.import_module(f"windpipe.report.{module}")

    threading.Thread(target=work).start()
