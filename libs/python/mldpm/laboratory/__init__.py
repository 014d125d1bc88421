"""Reads a laboratory's tables, as people and machines write them."""
