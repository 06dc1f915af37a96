"""How a command ended, as the shell sees it."""

from enum import IntEnum


class ExitCode(IntEnum):
    DONE = 0
    NOT_MET = 1  # an audit found violations, or a solve has no schedule
    BAD_INPUT = 2
    INTERNAL_ERROR = 70  # EX_SOFTWARE of sysexits.h
    INTERRUPTED = 130
