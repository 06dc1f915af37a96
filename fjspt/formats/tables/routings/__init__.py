"""The operations of each job, with their times, quantities and waits."""
