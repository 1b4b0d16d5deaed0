"""The views of a family of variables: as a choice, as rows, or as a grid."""
