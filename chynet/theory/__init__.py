"""The theory of the giant component as a multi-type branching process. It knows no data."""
