"""Each benchmark prints a Markdown table of ratios measured side by side in one run."""
