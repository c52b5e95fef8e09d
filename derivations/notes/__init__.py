"""Course notes in LaTeX, Markdown and HTML, in which every step and number comes from a checked object."""
