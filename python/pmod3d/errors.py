"""The exception for input that is refused."""


class InputError(ValueError):
    """A setting or a file that is refused. The message names the cause.

    The commands report this, and no other ValueError, as a mistake of the user's. A message puts
    the name of an argument in `backticks`, and the commands show their own flag in its place.
    """
