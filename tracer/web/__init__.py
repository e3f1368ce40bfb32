"""The local page: solve, practise and make an exam in a browser."""
