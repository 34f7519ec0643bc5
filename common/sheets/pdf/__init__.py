"""Reading PDFs. These modules run in a child process (see `child`), so they import each other relatively."""
