"""Work on several cores. Nothing here knows any statistics."""
