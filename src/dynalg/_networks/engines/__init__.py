"""From rules to attractors, basins and the system: by table, by SAT, or symbolically."""
