"""Many runs of one scenario that differ in its numbers."""
