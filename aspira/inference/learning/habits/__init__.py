"""What format 2 also learns of a person: levels that are not listed, and a loss that may seek balance."""
