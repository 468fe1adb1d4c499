"""The sections that pages and PDFs are put together from."""
