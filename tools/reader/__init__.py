"""What a reader opens in Jupyter: their own folder, the student versions, and the kit."""
