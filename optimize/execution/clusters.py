"""Starting a local cluster, reaching a running one, or asking a batch queue for one."""

import json
import logging
import multiprocessing
import os
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from marine.errors import InputError, RunError
from optimize.execution.executors import Executor, InProcess, OnCluster

DEFAULT_WAIT = 30.0
DEFAULT_QUEUE_WAIT = 3600.0
MOST_LOCAL_WORKERS = 256
_LEAST_TO_CONNECT = 5.0  # s: on a busy machine a scheduler that is there can take that long
_QUEUES = {"slurm": "SLURMCluster", "pbs": "PBSCluster"}
_LOOPBACK = "127.0.0.1"
_LOCAL_SETTINGS = {
    # dask has the C library give freed memory back at once, and the models then fault it in again: 15 % of their time.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 1 << 28,
    "distributed.nanny.pre-spawn-environ.MALLOC_MMAP_THRESHOLD_": 1 << 25,
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
}


@dataclass(frozen=True)
class Placement:
    """Where to evaluate. With none of client, workers, scheduler and queue, in this process."""

    client: Any = None
    workers: int = 0  # local processes; with a queue, jobs
    scheduler: str = ""
    queue: str = ""
    queue_options: Mapping[str, Any] = field(default_factory=dict)
    wait: float | None = None

    def __post_init__(self) -> None:
        if self.client is not None and not hasattr(self.client, "submit"):
            raise InputError(f"client: {self.client!r} is not a dask Client. For local workers, write workers=N.")
        if sum(map(bool, (self.client is not None, self.scheduler, self.queue or self.workers))) > 1:
            raise InputError("More than one place to run was given. Give workers, a scheduler or a queue, not several.")
        if (
            not isinstance(self.workers, int)
            or self.workers < 0
            or (self.workers > MOST_LOCAL_WORKERS and not self.queue)
        ):
            raise InputError(
                f"workers: {self.workers} will not do. Give 0 for this process alone, or up to {MOST_LOCAL_WORKERS}."
            )
        if self.queue and self.queue not in _QUEUES:
            raise InputError(f'queue: "{self.queue}" is not known. Use one of: {", ".join(_QUEUES)}.')
        if self.wait is not None and not 0 < self.wait <= 1e7:
            raise InputError(f"wait: {self.wait} will not do. Give a positive number of seconds.")
        if "://" in self.scheduler and self.scheduler.partition("://")[0] not in ("tcp", "tls"):
            raise InputError(
                f"scheduler: {self.scheduler} is not a dask address. "
                "Give tcp://host:port, tls://host:port or a scheduler file."
            )

    @property
    def patience(self) -> float:
        return self.wait or (DEFAULT_QUEUE_WAIT if self.queue else DEFAULT_WAIT)


@contextmanager
def executor_at(placement: Placement) -> Iterator[Executor]:
    with ExitStack() as stack:
        client = placement.client
        if placement.scheduler or placement.queue or placement.workers:
            stack.enter_context(_quiet_dask())
            client = stack.enter_context(_own_client(placement))
        local = client.cluster if placement.workers and not placement.queue else None
        executor: Executor = InProcess() if client is None else OnCluster(client, placement.patience, local)
        stack.callback(executor.close)
        yield executor


def usable_cores() -> int:
    from dask.system import CPU_COUNT

    return min(CPU_COUNT, MOST_LOCAL_WORKERS)


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """dask logs a traceback for each lost connection, where we give one message; and it leaks thread limits."""
    import distributed  # noqa: F401 - importing it sets its loggers' levels
    import scipy.linalg  # noqa: F401 - before those limits: the polish's last digits depend on its number of threads

    loggers = [
        logging.getLogger(name)
        for name in ("distributed", "distributed.client", "distributed.gc", "tornado", "asyncio")
    ]
    levels, variables = [logger.level for logger in loggers], dict(os.environ)
    os.environ.setdefault("NUMBA_NUM_THREADS", "1")
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed|dask_jobqueue")
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
        for name in os.environ.keys() - variables.keys():
            del os.environ[name]
        os.environ.update(variables)


@contextmanager
def _own_client(placement: Placement) -> Iterator[Any]:
    from distributed import Client, Security

    with ExitStack() as stack:
        if placement.scheduler:
            target = _address(placement)
            if target.startswith("tls://") and Security().get_connection_args("client")["ssl_context"] is None:
                raise RunError(
                    f"{target}: there are no keys for TLS. Give them in dask's distributed.comm.tls settings."
                )
        else:
            scratch = stack.enter_context(
                tempfile.TemporaryDirectory(prefix="hullfront-dask-", ignore_cleanup_errors=True)
            )
            target = queue_cluster(placement) if placement.queue else local_cluster(placement.workers, scratch)
            stack.callback(_close, target)
            if placement.queue:
                _submit_jobs(target, placement)
        try:
            patience = min(max(placement.patience, _LEAST_TO_CONNECT), DEFAULT_WAIT)
            client = Client(target, timeout=patience, set_as_default=False)
        except Exception as error:
            raise RunError(
                f"{placement.scheduler}: no scheduler answered ({str(error.__cause__ or error)[:200]}). "
                "Check the address, "
                "that the scheduler is running, and for tls:// dask's distributed.comm.tls settings."
            ) from None
        stack.callback(_close, client)
        yield client


def _close(thing: Any) -> None:
    with suppress(Exception):
        thing.close(timeout=5)


def local_cluster(workers: int, scratch: str) -> Any:
    """Everything on loopback: dask's own default would put its web server on every interface."""
    import dask.config
    from distributed import LocalCluster

    try:
        _check_spawning()
        with dask.config.set(_LOCAL_SETTINGS):
            return LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                worker_dashboard_address=None,
                scheduler_kwargs={"dashboard": False},
                local_directory=scratch,
                memory_limit=0,
                silence_logs=logging.CRITICAL + 1,
                preload=["optimize.execution.local_worker"],
            )
    except (RuntimeError, OSError) as error:
        raise RunError(
            f"The local workers did not start ({error}). In a script, put the call under "
            'if __name__ == "__main__":, or run in one process with workers 0.'
        ) from None


def _check_spawning() -> None:
    """A worker imports the caller's script again. If that fails, older versions of dask go on trying for ever."""
    if "optimize.cli" not in sys.modules:
        trial = multiprocessing.get_context("spawn").Process()
        trial.start()
        trial.join()
        if trial.exitcode:
            raise RuntimeError("the script failed when it was imported again")


def queue_cluster(placement: Placement) -> Any:
    """With no jobs yet. The scheduler must be reachable from the nodes; its web server stays on loopback."""
    try:
        import dask_jobqueue
    except ImportError:
        raise InputError(
            '--queue needs dask-jobqueue. Install Hullfront with that extra: pip install ".[jobqueue]".'
        ) from None
    options = {"job_name": "hullfront", "silence_logs": logging.CRITICAL + 1, **placement.queue_options}
    options["scheduler_options"] = {
        "dashboard": False,
        "dashboard_address": f"{_LOOPBACK}:0",
        **options.get("scheduler_options", {}),
    }
    options["worker_extra_args"] = [
        *options.get("worker_extra_args", []),
        "--no-dashboard",
        "--dashboard-address",
        f"{_LOOPBACK}:0",
    ]
    if "cores" in options:  # a process for each core: the models hold Python's lock much of the time
        options.setdefault("processes", options["cores"])
    try:
        return getattr(dask_jobqueue, _QUEUES[placement.queue])(**options)
    except (ValueError, TypeError, RuntimeError, OSError) as error:
        raise InputError(
            f"--queue {placement.queue}: {str(error)[:300]}\nGive at least --queue-option cores=N and --queue-option "
            "memory=SIZE, or set them in dask's jobqueue.yaml."
        ) from None


def _submit_jobs(cluster: Any, placement: Placement) -> None:
    async def submit() -> None:
        """`scale` alone would submit in the background, and only log that the queue refused."""
        cluster.scale(jobs=placement.workers or 1)
        await cluster._correct_state()

    try:
        cluster.sync(submit)
    except (OSError, RuntimeError, ValueError) as error:
        raise RunError(
            f"The {placement.queue} queue did not take the jobs: {str(error)[:500]}. "
            "Check that it is installed here, and the queue options."
        ) from None


def _address(placement: Placement) -> str:
    """A scheduler file is waited for, as a batch job may start the scheduler and the run together."""
    target = placement.scheduler
    if "://" in target or (target.rpartition(":")[2].isdecimal() and ":" in target and not Path(target).exists()):
        return target
    deadline = time.monotonic() + placement.patience
    while True:
        try:
            return str(json.loads(Path(target).read_bytes())["address"])
        except (OSError, ValueError, KeyError, TypeError) as error:
            if isinstance(error, KeyError | TypeError | IsADirectoryError) or time.monotonic() > deadline:
                raise RunError(
                    f"{target}: this is neither an address nor a scheduler file that could be read within "
                    f'{placement.patience:g} s. Give tcp://host:port, or the file of "dask scheduler --scheduler-file".'
                ) from None
        time.sleep(0.2)
