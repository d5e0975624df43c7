"""Systems that are given by a formula."""
