"""Numbers, words, charts, documents and files, from plain data. Nothing here knows a job."""
