"""Turns the files of mldpm-post and mldpm-scale into one HTML page and its figures."""
