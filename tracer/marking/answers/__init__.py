"""Which quantities a claim may be, by its symbol and by the words around it."""
