"""Enumeration of topologies and reduced graphs, and the sums that prove it complete."""
