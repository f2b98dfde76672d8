"""A Python block with one input message port."""

import pmt
from gnuradio import gr

from .lifetime import KeptAlive


class MessageSink(KeptAlive, gr.basic_block):
    """Passes each message to `take`. After an exception, kept in `error`, it ignores the rest."""

    error: Exception | None = None
    # Public blocks set this, because in a user's flowgraph the log is the only way to report.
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
        """Handles the queued messages, which the scheduler leaves behind when it stops a block."""
        for _ in range(self.nmsgs(self._port)):
            # `take` may itself have removed the remaining messages from the queue.
            if self.nmsgs(self._port):
                self.handle_message(self.delete_head_nowait(self._port))

    def stop(self) -> bool:
        self.take_waiting_messages()
        return True
