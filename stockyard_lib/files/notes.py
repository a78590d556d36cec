"""What the readers and writers have to say that is not an error."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

log = logging.getLogger("stockyard_lib")


@contextmanager
def notes_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Pass every note to a function, such as which column was read as what."""

    class Relay(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            listener(record.getMessage())

    relay, level = Relay(), log.level
    log.addHandler(relay)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(relay)
        log.setLevel(level)
