"""Multi-terminal binary decision diagrams (MTBDDs). Nothing here knows of genes or circuits."""
