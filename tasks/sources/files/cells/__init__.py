"""What a cell means: a date or a number, in the spellings that people use."""
