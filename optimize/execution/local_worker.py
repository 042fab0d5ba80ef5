"""Loaded into each worker of a local cluster. Ctrl-C reaches them all, but it is the run that ends them."""

import os
import signal
import sys
import threading
from typing import Any

import numpy as np

from optimize.execution.collector import collect_less

_NICENESS = 5  # every worker waits for the client and the scheduler, so those should get a core first


def dask_setup(worker: Any) -> None:
    collect_less()
    np.random.seed()  # noqa: NPY002 - or a user's model would draw the same numbers on every forked worker
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, lambda *_: None)
        if sys.platform == "linux":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])  # a forked worker starts with it blocked
            os.nice(_NICENESS)
