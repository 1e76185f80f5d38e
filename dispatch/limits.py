"""When a search among on/off choices ends, unless the user says otherwise."""

DEFAULT_GAP = 1e-6
DEFAULT_TIME_LIMIT = 300.0  # seconds
