"""The long jobs, building and verifying, and the processes and progress bar that they share."""
