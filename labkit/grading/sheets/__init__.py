"""Spreadsheets: the grades, the instructor's marks, and a course platform's gradebook."""
