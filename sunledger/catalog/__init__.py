"""What a plant is: plant files, collectors, fluids, variables and units."""
