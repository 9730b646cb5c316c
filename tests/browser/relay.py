"""A bad network on loopback, between a browser and a server that the test has started."""

import asyncio
import contextlib
import threading
from urllib.parse import urlsplit

UP, DOWN = "to the server", "to the browser"


class _Line:
    def __init__(self, *writers):
        self.writers = writers
        self.is_websocket = False
        self.swallowed = set()  # the directions in which nothing arrives

    def cut(self):
        for writer in self.writers:
            writer.transport.abort()


class Relay:
    """Passes connections on to `url`, with `delay` seconds in each direction."""

    def __init__(self, url, delay=0.02):
        self._target = urlsplit(url)
        self._delay = delay
        self._lines = set()
        self._fault = None
        self.is_down = False  # new connections are cut at once
        self.websocket_count = 0
        self.swallowed_bytes = 0
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._server = self._run(asyncio.start_server(self._serve, "127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._server.sockets[0].getsockname()[1]}{self._target.path}"

    def cut(self):
        """Reset every connection."""
        self._for_each_line(_Line.cut)

    def swallow(self, *directions):
        """The open websockets lose all that is sent, and neither end is told."""
        self._for_each_line(lambda line: line.is_websocket and line.swallowed.update(directions))

    def cut_after(self, byte_count):
        """Cut once, when the browser has sent that much more on a websocket."""
        self._fault = [byte_count, "cut"]

    def corrupt_after(self, byte_count):
        self._fault = [byte_count, "corrupt"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._run(self._close())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def _run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()

    def _for_each_line(self, action):
        async def act():
            for line in self._lines:
                action(line)

        self._run(act())

    async def _close(self):
        self.is_down = True
        self._server.close()
        for line in self._lines:
            line.cut()
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()}, return_exceptions=True)

    async def _serve(self, browser_reader, browser_writer):
        line = _Line(browser_writer)
        with contextlib.suppress(OSError):
            reader, writer = await asyncio.open_connection(self._target.hostname, self._target.port)
            line.writers += (writer,)
            if not self.is_down:
                self._lines.add(line)
                await asyncio.gather(
                    self._carry(line, UP, browser_reader, writer),
                    self._carry(line, DOWN, reader, browser_writer),
                )
        line.cut()
        self._lines.discard(line)

    async def _carry(self, line, direction, reader, writer):
        in_flight = asyncio.Queue()

        async def deliver():
            while True:
                due, data = await in_flight.get()
                await asyncio.sleep(due - self._loop.time())
                if not data or writer.is_closing():
                    return writer.close()
                writer.write(data)

        delivery = asyncio.create_task(deliver())
        with contextlib.suppress(OSError):
            while data := await reader.read(65536):
                if data.startswith(b"HTTP/1.1 101"):
                    line.is_websocket = True
                    self.websocket_count += 1
                if direction in line.swallowed:
                    self.swallowed_bytes += len(data)
                else:
                    data = self._with_fault(line, data) if direction == UP and line.is_websocket else data
                    in_flight.put_nowait((self._loop.time() + self._delay, data))
        in_flight.put_nowait((self._loop.time() + self._delay, b""))
        await delivery

    def _with_fault(self, line, data):
        if self._fault is None:
            return data
        place, kind = self._fault
        if place >= len(data):
            self._fault[0] -= len(data)
            return data
        self._fault = None
        if kind == "cut":
            line.cut()
        return data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]
