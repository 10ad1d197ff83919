"""Many scenarios of one study."""
