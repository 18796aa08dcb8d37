"""Runs a function in a second process, and carries messages both ways.

Messages are packed as `multiprocessing` packs them. They pass only through the unnamed pipes
between a process and its own child, and are never read from a file or a socket.
"""

from __future__ import annotations

import os
import subprocess  # nosec B404
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.reduction import ForkingPickler
from queue import SimpleQueue
from typing import IO, Any

from .launch import start_again, take_stream

SIDE_FLAG = "--side-process"
"""`__main__.py` takes this, and the name under which the parent knows the package."""
_LENGTH_BYTES = 8


class SideProcess:
    """A child that runs `work(parent, *arguments)`, until `end` or until this process dies."""

    def __init__(self, work: Callable[..., None], *arguments: object) -> None:
        packed = _pack((work, arguments))
        package = __name__.rsplit(".", 3)[0]
        self._child = start_again(
            [SIDE_FLAG, package], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self._inbox: deque[bytes] = deque()
        self._reading = threading.Lock()
        self._reader = threading.Thread(target=self._read, args=[self._child.stdout], daemon=True)
        self._reader.start()
        self._send(packed)

    def send(self, message: object) -> None:
        """Send a message. If the child has died, the next call of `received` says so."""
        self._send(_pack(message))

    def received(self) -> list[Any]:
        """Return the messages that have come. Raise `EOFError` if no more ever will."""
        has_ended = not self._reader.is_alive()
        # A maximum flow holds Python's lock, so the reader would get one pipeful per flow. Waiting
        # here lets it finish a long message at once.
        with self._reading:
            packed = [self._inbox.popleft() for _ in range(len(self._inbox))]
        if has_ended and not packed:
            raise EOFError
        return [ForkingPickler.loads(each) for each in packed]

    def end(self) -> None:
        """End the child at once, and wait until it is gone."""
        self._child.kill()
        if self._child.stdin is not None:
            with suppress(OSError):
                self._child.stdin.close()
        self._child.wait()
        self._reader.join()

    def _send(self, packed: bytes) -> None:
        if self._child.stdin is not None:
            with suppress(OSError):
                _write(self._child.stdin, packed)

    def _read(self, stream: IO[bytes]) -> None:
        with stream, suppress(EOFError, OSError):
            while True:
                length = _read_length(stream)
                with self._reading:
                    self._inbox.append(_read_exactly(stream, length))


class Parent:
    """What a side process sees of the process that started it."""

    def __init__(self) -> None:
        self._output = take_stream(1)
        self._inbox: SimpleQueue[bytes] = SimpleQueue()
        threading.Thread(target=self._read, args=[take_stream(0)], daemon=True).start()

    def send(self, message: object) -> None:
        """Send a message."""
        _write(self._output, _pack(message))

    def has_spoken(self) -> bool:
        """Whether a message is waiting."""
        return not self._inbox.empty()

    def receive(self) -> Any:
        """Wait for the next message."""
        return ForkingPickler.loads(self._inbox.get())

    def _read(self, stream: IO[bytes]) -> None:
        try:
            while True:
                self._inbox.put(_read_exactly(stream, _read_length(stream)))
        finally:
            os._exit(0)  # The parent is gone, and nobody wants the work any more.


def serve() -> None:
    """Be a side process."""
    parent = Parent()
    try:
        work, arguments = parent.receive()
        work(parent, *arguments)
    finally:
        os._exit(1)  # An orderly exit would wait for the reader, which is waiting for the parent.


def _pack(message: object) -> bytes:
    return bytes(ForkingPickler.dumps(message))


def _write(stream: IO[bytes], packed: bytes) -> None:
    stream.write(len(packed).to_bytes(_LENGTH_BYTES, "big"))
    stream.write(packed)
    stream.flush()


def _read_length(stream: IO[bytes]) -> int:
    return int.from_bytes(_read_exactly(stream, _LENGTH_BYTES), "big")


def _read_exactly(stream: IO[bytes], length: int) -> bytes:
    data = stream.read(length)
    if len(data) < length:
        raise EOFError
    return data
