"""The works that the catalogue follows."""

from derivations import Source

hanley_long = Source(
    "Hanley (long draft)", "Hanley JA. Long draft of a paper on going from incidence to risk."
)
hanley_short = Source(
    "Hanley (short draft)", "Hanley JA. Short draft of a paper on going from incidence to risk."
)
hanley_notes = Source("Hanley (course notes)", "Hanley JA. Course notes on chapter 5 of Clayton and Hills.")
clayton_hills = Source(
    "Clayton and Hills",
    "Clayton D, Hills M. Statistical Models in Epidemiology. Oxford University Press, 1993. Chapters 5-6.",
)
morabia = Source(
    "Morabia",
    "Morabia A. A History of Epidemiologic Methods and Concepts. Birkhäuser, 2004. Sections 2.4 to 2.5.1.",
)
rothman_greenland = Source(
    "Rothman and Greenland", "Rothman KJ, Greenland S. Modern Epidemiology, chapter 3."
)
standard = Source("Standard result", "A standard result that lies beyond the works above, derived here.")
