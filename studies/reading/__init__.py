"""From study files and tables to validated records."""
