"""Answer Ctrl-C even in the middle of compiled code."""

import os
import signal
import socket
import threading
import time

INTERRUPTED = 130  # the shell's convention: 128 + SIGINT
_GRACE = 1.0  # seconds


def end_soon_after_interrupt() -> None:
    """End the process if it outlives a Ctrl-C.

    Python raises KeyboardInterrupt only between two instructions, and one call of a kernel can
    take seconds. The signal is written to the socket at once, whatever the main thread is doing.
    """
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach())

    def watch() -> None:
        while reader.recv(1) != bytes([signal.SIGINT]):
            continue
        time.sleep(_GRACE)
        os._exit(INTERRUPTED)

    threading.Thread(target=watch, name="chynet-interrupt", daemon=True).start()
