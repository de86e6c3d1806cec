"""From a file to a `Sample`, in four steps. `angles.read` takes them in this order.

1. The file becomes numbered rows of text: `rows`, with `dialect` and `workbook`.
2. The rows become a table, and each other line gets its role: `header`, `table`, `body`
   and `summaries`.
3. The cells of the chosen columns become numbers: `columns`, with `cells` and `dates`.
4. The numbers get a unit, which must agree with the cells: `units`.

`words` holds all that the reader knows of language, and `account` what it tells the user.
"""
