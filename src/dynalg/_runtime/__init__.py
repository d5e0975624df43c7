"""What every run needs: errors, limits, its deadline and progress, and optional packages."""
