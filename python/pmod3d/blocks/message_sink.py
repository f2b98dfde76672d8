"""A Python block with one input message port."""

import pmt
from gnuradio import gr

from .lifetime import KeptAlive


class MessageSink(KeptAlive, gr.basic_block):
    """Hands each message to `take`, until that raises an exception, which is kept in `error`."""

    error: Exception | None = None
    # Blocks that users put in their own flowgraphs have only the log to speak through.
    logs_errors = False

    def __init__(self, name: str, port: str) -> None:
        super().__init__(name, in_sig=None, out_sig=None)
        self._port = pmt.intern(port)
        self._log = gr.logger(name)
        self.message_port_register_in(self._port)
        self.set_msg_handler(self._port, self.handle_message)

    def take(self, message: object) -> None:
        raise NotImplementedError

    def handle_message(self, message: object) -> None:
        if self.error is not None:
            return
        try:
            self.take(message)
        except Exception as error:
            self.fail(error)

    def fail(self, error: Exception) -> None:
        self.error = error
        if self.logs_errors:
            self._log.error(str(error))

    def take_waiting_messages(self) -> None:
        """The scheduler stops a block without emptying its queue."""
        for _ in range(self.nmsgs(self._port)):
            # `take` may have helped itself to the rest.
            if self.nmsgs(self._port):
                self.handle_message(self.delete_head_nowait(self._port))

    def stop(self) -> bool:
        self.take_waiting_messages()
        return True
