"""Reading what people type and save: text files, numbers and quantities with units."""
