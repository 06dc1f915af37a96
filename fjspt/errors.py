"""The two ways in which a call can fail, and the warning of one that did not."""


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place and the cause, as far as they are known."""

    def __init__(self, cause: str, *, file: object = None, place: str | None = None) -> None:
        self.cause = cause
        self.file = None if file is None else str(file)
        self.place = place
        super().__init__(": ".join(part for part in (self.file, place, cause) if part))

    def in_file(self, file: object) -> "InputError":
        """The same error, placed in `file` unless it already names one."""
        return InputError(self.cause, file=self.file or file, place=self.place)


class InternalError(RuntimeError):
    """Two independent parts of fjspt disagree. This is a fault in fjspt, never in the input."""

    def __str__(self) -> str:
        return f"internal error in fjspt, please report it with your input: {super().__str__()}"


class InputNotice(UserWarning):
    """A file was read or written, and there is something to know: a default, a reading taken, a part left out."""
