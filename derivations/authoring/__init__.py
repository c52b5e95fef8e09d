"""How entries are written, in the catalogue and in a user's own file alike."""
