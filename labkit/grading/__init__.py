"""Grade a class: find the submissions, run each in a sandbox, write marks and feedback."""
