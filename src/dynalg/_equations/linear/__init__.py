"""The solvers that turn linear relations into integer programs."""
