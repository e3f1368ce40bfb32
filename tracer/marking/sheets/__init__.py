"""Cuts the answers to a sheet into the work on each exercise."""
