"""The exception for input that is refused."""


class InputError(ValueError):
    """A setting or a file that is refused. The message names the cause.

    The commands report an InputError as the user's mistake, which they do for no other ValueError.
    A message puts the name of a Python argument in `backticks`, and the commands replace that name
    with their own command-line option.
    """
