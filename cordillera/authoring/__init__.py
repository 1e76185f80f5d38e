"""Starting a study of one's own, checking it, and the guide to its keys and tables."""
