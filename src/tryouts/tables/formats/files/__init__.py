"""From a file's bytes to its content: unpacked, and as UTF-8 if it is text."""
