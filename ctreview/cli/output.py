"""Printing to whoever reads the command's output."""

import errno
import os
from typing import TextIO


def print_to(stream: TextIO, text: str) -> None:
    """Print a line. Once the stream's reader, such as `head`, has had enough, the rest goes nowhere."""
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows' word for a closed pipe
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
