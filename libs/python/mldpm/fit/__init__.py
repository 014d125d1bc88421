"""mldpm-fit: calibrates a case to a laboratory's table."""
