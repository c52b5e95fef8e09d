"""Guessing proofs. Nothing here is trusted: a guess counts only once the kernel has checked it."""
