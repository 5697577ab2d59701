"""Sampling, and pySecDec for what cannot be sampled."""
