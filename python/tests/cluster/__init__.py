"""The tests of `pge.cluster`, which share one cluster."""
