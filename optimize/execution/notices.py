"""What a worker has to tell the user, such as that it is compiling, is said once, where the run was started."""

import logging
from contextlib import suppress
from typing import Any

_TOPIC = "hullfront"
_log = logging.getLogger("hullfront")


def send_from_here() -> None:
    """On a worker."""
    _log.addFilter(_not_sent)


def _not_sent(record: logging.LogRecord) -> bool:
    from distributed import get_worker

    try:
        get_worker().log_event(_TOPIC, record.getMessage())
    except ValueError:  # it does not come from a task
        return True
    return False


def listen(client: Any) -> None:
    said = set()

    def say(event: tuple[float, str]) -> None:
        if event[1] not in said:
            said.add(event[1])
            _log.warning(event[1])

    with suppress(Exception):  # a connection that is lost is reported when work is sent
        client.subscribe_topic(_TOPIC, say)


def stop_listening(client: Any) -> None:
    with suppress(Exception):
        client.unsubscribe_topic(_TOPIC)
