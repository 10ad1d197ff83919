"""A folder for each job, with the job, its record, its summary and its charts."""
