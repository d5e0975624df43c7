"""A system as arrays, and the way between arrays and trees."""
