"""How a command ends. A command raises; this turns that into a message and an exit code."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from talud.cli.common.output import report_error
from talud.errors import InputError, TaludError

CALCULATION_FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


@contextmanager
def exit_codes() -> Iterator[None]:
    """End without a traceback on whatever is not a bug."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()  # so that a failure to write shows here, not at shutdown
    except InputError as error:
        _fail(str(error), BAD_INPUT)
    except TaludError as error:
        _fail(str(error), CALCULATION_FAILED)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except MemoryError:
        _fail("Out of memory. Use fewer workers or samples.", CALCULATION_FAILED)
    except BrokenPipeError:
        _discard_output()
        sys.exit(CALCULATION_FAILED)
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        _discard_output()
        _fail("The disk is full. Free some space, and run the command again.", CALCULATION_FAILED)


def _fail(message: str, code: int) -> NoReturn:
    report_error(message)
    sys.exit(code)


def _discard_output() -> None:
    """Keep Python from trying again, and complaining, when it shuts down."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
