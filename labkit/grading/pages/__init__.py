"""Self-contained HTML: a page for each student, one for the class, one for written answers."""
