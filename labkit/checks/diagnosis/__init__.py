"""From "this is wrong" to "this is what is wrong", on the evidence of the results alone."""
