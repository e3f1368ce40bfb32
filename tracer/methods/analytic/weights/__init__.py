"""What penalties and barriers share: the function f + c·ψ, for each weight c and in the limit."""
