"""Pages, and what each kind of result puts on its page and in its workbook."""
