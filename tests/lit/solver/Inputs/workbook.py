"""usage: workbook.py FILE.ods CELL...    Writes a spreadsheet of one column."""
import sys
import zipfile

rows = "".join(f"<table:table-row><table:table-cell><text:p>{cell}</text:p></table:table-cell></table:table-row>"
               for cell in sys.argv[2:])
with zipfile.ZipFile(sys.argv[1], "w") as archive:
    archive.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
