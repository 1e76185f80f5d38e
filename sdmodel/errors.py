"""What can be wrong with a model file."""


class ModelError(ValueError):
    """The model file cannot be read or run. The message names the file or the variable."""


class UnsupportedError(Exception):
    """The model uses something that only PySD's own runtime can run."""
