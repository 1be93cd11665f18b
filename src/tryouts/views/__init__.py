"""How an answer is shown: plain records in; sentences, tables, charts, JSON and HTML out."""
