"""Logger files to a dataset in canonical names and units.

`files` leads one file through `unpack` (text), `table` (stamps and numbers, by `layout` and `cells`) and
`rows` (UTC and canonical units). `align` lays the rows of all sources on one grid. `preview` serves
`sunledger check`; `survey` and `draft` serve `sunledger init`.
"""
