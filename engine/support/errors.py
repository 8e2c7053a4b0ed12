"""The error for anything that the user can put right."""


class InputError(ValueError):
    """Bad input. The message names the cause; `field` is the plan-file path of the value at fault, if there is one."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field
