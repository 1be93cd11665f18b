"""`tryouts app`: a page on this computer. It asks a study, and shows what the views make."""
