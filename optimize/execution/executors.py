"""Two ways to get tasks done: one after another in this process, or on the workers of a dask client."""

import pickle
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable
from typing import Any, Protocol

from marine.errors import InputError, RunError
from optimize.execution import notices
from optimize.versions import release

_POLL = 0.5  # seconds between looks at the cluster while nothing comes back
_SCHEDULER_SILENCE = 20.0  # seconds without an answer after which the scheduler counts as lost


class Executor(Protocol):
    is_local: bool  # whether the tasks run on this machine

    def slots(self) -> int:
        """How many tasks can run at once."""

    def submit(self, task: Callable[..., Any], *arguments: Any) -> None: ...

    def next_result(self) -> Any:
        """Of whichever task ends first."""

    def close(self) -> None:
        """Drop the tasks that are left."""

    def dismiss(self) -> None:
        """No task will follow, so workers that were started for the run may begin to close."""


class InProcess:
    is_local = True

    def __init__(self) -> None:
        self._waiting: deque[tuple[Callable[..., Any], tuple[Any, ...]]] = deque()

    def slots(self) -> int:
        return 1

    def submit(self, task: Callable[..., Any], *arguments: Any) -> None:
        self._waiting.append((task, arguments))

    def next_result(self) -> Any:
        task, arguments = self._waiting.popleft()
        return task(*arguments)

    def close(self) -> None:
        self._waiting.clear()

    def dismiss(self) -> None:
        pass


def _envelope() -> Callable[[str, bytes], tuple[str, Any]]:
    """The function that dask is given. Being local, it travels whole, and the real task travels inside it as bytes.

    A scheduler or worker that cannot import a task drops its connection and says nothing; this one can answer.
    """

    def open_envelope(wanted: str, contents: bytes) -> tuple[str, Any]:
        import pickle

        try:
            from marine.errors import InputError
            from optimize.versions import release

            found = release()
        except Exception:
            return "version", "no Hullfront that it can import"
        if found != wanted:
            return "version", f"Hullfront {found}"
        from optimize.execution.notices import send_from_here

        send_from_here()
        task, arguments = pickle.loads(contents)
        try:
            return "done", pickle.dumps(task(*arguments))
        except InputError as error:
            return "input", str(error)

    return open_envelope


class OnCluster:
    def __init__(self, client: Any, wait: float, local_cluster: Any = None) -> None:
        """`wait` is how long to go on with no worker, at the start or later."""
        self._client, self._wait, self._local_cluster = client, wait, local_cluster
        self.is_local = local_cluster is not None
        self._running: list[Any] = []
        self._ended: deque[tuple[str, Any]] = deque()
        self._envelope, self._news = _envelope(), threading.Event()
        self._slots, self._counted_at, self._staffed_at = 0, -_POLL, time.monotonic()
        notices.listen(client)

    def slots(self) -> int:
        while time.monotonic() - self._counted_at > 4 * _POLL or not self._slots:
            if not self._look():
                time.sleep(0.1)
        return self._slots

    def submit(self, task: Callable[..., Any], *arguments: Any) -> None:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                future = self._client.submit(self._envelope, release(), pickle.dumps((task, arguments)), pure=False)
        except Exception as error:
            raise _lost(error) from None
        self._running.append(future)
        future.add_done_callback(lambda _: self._news.set())

    def next_result(self) -> Any:
        while not self._ended:
            self._collect()
        kind, content = self._ended.popleft()
        if kind == "version":
            raise RunError(
                f"A worker has {content}, but this is Hullfront {release()}. Install the same version on every worker."
            )
        if kind == "input":
            raise InputError(content)
        return pickle.loads(content)

    def close(self) -> None:
        self._running.clear()  # dask drops a task when its future goes
        notices.stop_listening(self._client)

    def dismiss(self) -> None:
        if self._local_cluster is not None:
            self._local_cluster.scale(0)  # which does not wait

    def _collect(self) -> None:
        from distributed import KilledWorker

        if not self._news.wait(_POLL):
            self._look()
        self._news.clear()
        ended = [future for future in self._running if future.done()]
        try:
            self._ended.extend(self._client.gather(ended, direct=False))
        except KeyboardInterrupt:
            raise
        except KilledWorker:
            raise RunError(
                "One task has killed several workers in turn: the model crashes its process, or takes too much memory. "
                "A model that can crash is safer as an outside program."
            ) from None
        except BaseException as error:  # dask's cancellation is not an Exception
            if self._client.status == "running" and any(future.status == "error" for future in ended):
                raise RunError(f"A task failed on a worker: {type(error).__name__}: {error}") from error
            raise _lost(error) from None
        if ended:
            self._running = [future for future in self._running if future not in ended]
            self._staffed_at = time.monotonic()

    def _look(self) -> int:
        """Count the workers' threads, and give up if there have been none for too long."""
        try:
            if self._client.status != "running":
                raise ConnectionError("the connection is closed")
            threads = self._client.sync(self._client.scheduler.ncores, callback_timeout=_SCHEDULER_SILENCE)
        except Exception as error:
            raise _lost(error) from None
        self._slots, self._counted_at = sum(threads.values()), time.monotonic()
        if self._slots:
            self._staffed_at = self._counted_at
        elif self._counted_at - self._staffed_at > self._wait:
            raise RunError(
                f"The cluster has had no workers for {self._wait:g} s. Start some, or allow longer with --wait."
            )
        return self._slots


def _lost(error: BaseException) -> RunError:
    return RunError(
        f"The connection to the scheduler was lost ({type(error).__name__}). Start it again, or use another."
    )
