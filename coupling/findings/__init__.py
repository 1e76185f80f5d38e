"""The published findings of the bundled system, as tests."""
