"""A quick look at a study, without any search: for forms and editors."""
