"""Many scenarios as one linear program whose numbers change, with bases reused. This imports HiGHS."""
