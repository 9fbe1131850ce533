"""LaTeX and Markdown documents into claims."""
