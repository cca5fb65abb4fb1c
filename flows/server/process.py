"""The local Prefect server's process. It prints its port, then "ready", and serves until its input is closed.

Its input is a pipe from the process that started it, so it ends with that process, however that one ends.
"""

import gc
import os
import socket
import sys
import threading
from contextlib import ExitStack
from pathlib import Path

from windpipe.results.disk import locked

LOOPBACK = "127.0.0.1"
STARTING_LOCK = "server.lock"
_LONGEST_SHUTDOWN_S = 30


def listen(ports: list[int]) -> socket.socket:
    """A socket on the first of these ports that is free; 0 is any."""
    try:
        listener = socket.create_server((LOOPBACK, ports[0]))
    except OSError:
        if len(ports) == 1:
            raise
        return listen(ports[1:])
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # else each answer waits 40 ms
    return listener


def serve(listener: socket.socket, folder: Path, lasting: bool) -> None:
    origin = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
    os.environ.update(
        PREFECT_API_URL=f"{origin}/api",
        PREFECT_SERVER_UI_API_URL=f"{origin}/api",
        PREFECT_SERVER_CORS_ALLOWED_ORIGINS=f"{origin},{origin.replace(LOOPBACK, 'localhost')}",
    )
    gc.disable()  # the imports make a great many objects, and no garbage
    import uvicorn
    from prefect.server.api.server import create_app

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            starting.close()
            gc.freeze()
            gc.enable()
            if self.started:
                threading.Thread(target=stop_with_parent, daemon=True).start()
                os.write(sys.stdout.fileno(), b"ready\n")

    def stop_with_parent() -> None:
        while os.read(sys.stdin.fileno(), 1):
            pass
        server.should_exit = True
        threading.Event().wait(_LONGEST_SHUTDOWN_S)
        os._exit(1)

    with ExitStack() as starting:
        app = create_app(ephemeral=not lasting)
        server = Server(uvicorn.Config(app, log_level="warning", access_log=False, timeout_graceful_shutdown=5))
        starting.enter_context(locked(folder / STARTING_LOCK))  # two at once would race to set up the database
        server.run([listener])


def main(folder: str, life: str, *ports: str) -> None:
    try:
        listener = listen([int(port) for port in ports])
    except OSError:
        sys.exit(1)
    print(listener.getsockname()[1], flush=True)
    serve(listener, Path(folder), life == "lasting")
    sys.stderr.flush()
    os._exit(0)  # everything is stored, and taking the interpreter apart would keep the user waiting


if __name__ == "__main__":
    main(*sys.argv[1:])
