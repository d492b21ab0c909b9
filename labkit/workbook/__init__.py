"""The notebooks as files: read them, build the student copies, and fill a work folder."""
