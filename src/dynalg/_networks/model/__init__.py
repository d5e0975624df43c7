"""What a network is: genes, the grammar of rules, their circuit, and its binary encoding."""
