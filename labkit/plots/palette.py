"""One colour for each role, from the colour-blind-safe set of Okabe and Ito."""

TARGET = "#222222"
ENVELOPE = "#E69F00"
KEPT = "#0072B2"
REJECTED = "#D55E00"
SAMPLE = "#56B4E9"
REFERENCE = "#009E73"
GUIDE = "#8C8C8C"

# For lines that play none of the roles above, such as one line for each method.
SERIES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9")
