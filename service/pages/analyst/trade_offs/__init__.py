"""The Trade-offs tab: its routes start a job, whose page then shows the front."""
