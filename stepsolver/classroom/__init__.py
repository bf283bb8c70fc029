"""Keys for problem sets, the generator and the marker."""

# Here, so that --help can list them without loading the generator.
GENERATED_METHODS = ("steepest", "cg", "newton", "dfp", "bfgs")
