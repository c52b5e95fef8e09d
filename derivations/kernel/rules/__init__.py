"""The named rules. Whatever they are given is a guess, and counts only once it has been checked."""
