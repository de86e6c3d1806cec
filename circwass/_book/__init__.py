"""The book builder: execute the chapters, derive each edition of them, and render the site."""
