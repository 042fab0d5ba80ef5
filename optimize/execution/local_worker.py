"""Loaded into each worker of a local cluster. Ctrl-C reaches them all, but it is the run that ends them."""

import signal
import threading
from typing import Any

from optimize.execution.collector import collect_less


def dask_setup(worker: Any) -> None:
    collect_less()
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, lambda *_: None)
