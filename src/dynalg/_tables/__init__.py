"""Systems whose states have numbers and names, and the maps between them."""
