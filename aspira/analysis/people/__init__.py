"""What a plan costs each person who has a say in it."""
