"""Work done for each state: arrays in, arrays out."""
