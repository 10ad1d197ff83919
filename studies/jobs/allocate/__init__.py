"""The loads of an accelerated test, and the specimens at each."""
